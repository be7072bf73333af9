import { describe, expect, test } from "vitest";
import { compile, CompileError, renderSourceLine } from "../../src/compiler/index.ts";
import { errorOf, refusal } from "./support.ts";

describe("statements", () => {
  // prettier-ignore
  test.each([
    ["x", "1:1: Incomplete statement: expected assignment or a function call"],
    ["x + 1", "1:1: Incomplete statement: expected assignment or a function call"],
    ["f() = 1", "1:5: Expected identifier when parsing expression, got '='"],
    ["(x) = 1", "1:1: Assigned expression must be a variable or a field"],
    ["a, f() = 1", "1:4: Assigned expression must be a variable or a field"],
    ["a, b", "1:5: Expected '=' when parsing assignment, got <eof>"],
    ["return 1 print(2)", "1:10: Expected <eof>, got 'print'"],
    ["end", "1:1: Expected <eof>, got 'end'"],
    ["break", "1:1: break statement must be inside a loop"],
    ["continue", "1:1: continue statement must be inside a loop"],
    ["while x do local function f() break end end", "1:31: break statement must be inside a loop"],
    ["if x print(1) end", "1:6: Expected 'then' when parsing if statement, got 'print'"],
    ["for i = 1 do end", "1:11: Expected ',' when parsing index range, got 'do'"],
    ["for a, b = 1, 2 do end", "1:10: Expected 'in' when parsing for loop, got '='"],
    ["while x end", "1:9: Expected 'do' when parsing while loop, got 'end'"],
    ["local 1", "1:7: Expected identifier when parsing variable name, got '1'"],
    ["function a.b:c.d() end", "1:15: Expected '(' when parsing function, got '.'"],
    ["function f(a,) end", "1:14: Expected identifier when parsing variable name, got ')'"],
    ["function f(..., a) end", "1:15: Expected ')' (to close '(' at column 11), got ','"],
    ["class Point end", "1:1: Incomplete statement: expected assignment or a function call"],
  ])("%j", (source, expected) => expect(refusal(source)).toBe(expected));
});

describe("unclosed brackets and blocks", () => {
  // prettier-ignore
  test.each([
    ["if x then", "1:10: Expected 'end' (to close 'then' at column 6), got <eof>"],
    ["do\n", "2:1: Expected 'end' (to close 'do' at line 1), got <eof>"],
    ["repeat x = 1", "1:13: Expected 'until' (to close 'repeat' at column 1), got <eof>"],
    ["f(1", "1:4: Expected ')' (to close '(' at column 2), got <eof>"],
    ["t = {\n1,\n", "3:1: Expected identifier when parsing expression, got <eof>"],
    ["x = t[1", "1:8: Expected ']' (to close '[' at column 6), got <eof>"],
    ["x = (a = 1)", "1:8: Expected ')' (to close '(' at column 5), got '='; did you mean to use '{' when defining a table?"],
    ["local function f()\n  if x then\n    print(1)\nend\n", "5:1: Expected 'end' (to close 'function' at line 1), got <eof>; did you forget to close 'then' at line 2?"],
  ])("%j", (source, expected) => expect(refusal(source)).toBe(expected));
});

describe("expressions", () => {
  // prettier-ignore
  test.each([
    ["x = ", "1:5: Expected identifier when parsing expression, got <eof>"],
    ["x = 1 +", "1:8: Expected identifier when parsing expression, got <eof>"],
    ["f(1,)", "1:5: Expected expression after ',' but got ')' instead"],
    ["x = a != b", "1:7: Unexpected '!='; did you mean '~='?"],
    ["x = a && b", "1:7: Unexpected '&&'; did you mean 'and'?"],
    ["x = a || b", "1:7: Unexpected '||'; did you mean 'or'?"],
    ["x = !a", "1:5: Unexpected '!'; did you mean 'not'?"],
    ["x = {a b}", "1:8: Expected ',' after table constructor element"],
    ["x = if a then b", "1:16: Expected 'else' when parsing if then else expression, got <eof>"],
    ["x = a.end", "1:7: Expected identifier, got 'end'"],
    ["a:b", "1:1: Expected '(', '{' or <string> when parsing function call, got <eof>"],
    ["a:b\nx = 1", "1:1: Expected function call arguments after '('"],
    ["local x = f\n(g)()", "2:1: Ambiguous syntax: this looks like an argument list for a function call, but could also be a start of new statement; use ';' to separate statements"],
    ["function f() return ... end", "1:21: Cannot use '...' outside of a vararg function"],
    ["x = f<<T>()", "1:10: Expected '>' (to close '<' at column 6), got '('"],
  ])("%j", (source, expected) => expect(refusal(source)).toBe(expected));
});

describe("literals", () => {
  // prettier-ignore
  test.each([
    ["x = 1..2", "1:5: Malformed number"],
    ["x = 0x", "1:5: Malformed number"],
    ["x = 0b2", "1:5: Malformed number"],
    ["x = 1e", "1:5: Malformed number"],
    ["x = 1.5i", "1:5: Malformed integer"],
    ["x = 9223372036854775808i", "1:5: Integer overflow"],
    ["x = 0x10000000000000000i", "1:5: Integer overflow"],
    ["x = \"a", "1:5: Malformed string; did you forget to finish it?"],
    ["x = \"a\nb\"", "1:5: Malformed string; did you forget to finish it?"],
    ["x = [[a", "1:5: Malformed string; did you forget to finish it?"],
    ["x = [=a", "1:5: Malformed string; did you forget to finish it?"],
    ["x = \"\\256\"", "1:5: String literal contains malformed escape sequence"],
    ["x = \"\\xg0\"", "1:5: String literal contains malformed escape sequence"],
    ["x = \"\\u{110000}\"", "1:5: String literal contains malformed escape sequence"],
    ["x = \"\\u{}\"", "1:5: String literal contains malformed escape sequence"],
    ["--[[ a", "1:1: Expected identifier when parsing expression, got unfinished comment"],
    ["x = $", "1:5: Expected identifier when parsing expression, got '$'"],
    ["x = “a”", "1:5: Expected identifier when parsing expression, got Unicode character U+201c (did you mean '\"'?)"],
    ["x = €", "1:5: Expected identifier when parsing expression, got Unicode character U+20ac"],
    ["x =\u00a01", "1:4: Expected identifier when parsing expression, got Unicode character U+a0 (did you mean ' '?)"],
    ["local 'é'", "1:7: Expected identifier when parsing variable name, got \"é\""],
  ])("%j", (source, expected) => expect(refusal(source)).toBe(expected));
});

describe("interpolation", () => {
  // prettier-ignore
  test.each([
    ["x = `{}`", "1:5: Malformed interpolated string, expected expression inside '{}'"],
    ["x = `{{a}}`", "1:5: Double braces are not permitted within interpolated strings; did you mean '\\{'?"],
    ["x = `{a`", "1:8: Malformed interpolated string; did you forget to add a '}'?"],
    ["x = `{a} b", "1:8: Malformed interpolated string; did you forget to add a '`'?"],
    ["x = `{a b}`", "1:5: Malformed interpolated string, got 'b'"],
    ["x = `\\x{a}`", "1:5: Interpolated string literal contains malformed escape sequence"],
    ["f`a`", "1:1: Incomplete statement: expected assignment or a function call"],
  ])("%j", (source, expected) => expect(refusal(source)).toBe(expected));
});

describe("types", () => {
  // prettier-ignore
  test.each([
    ["local x:", "1:9: Expected type, got <eof>"],
    ["local x: ()", "1:10: Expected '->' after '()' when parsing function type; did you mean 'nil'?"],
    ["local x: (a, b)", "1:16: Expected '->' when parsing function type, got <eof>"],
    ["local x: (a): b", "1:13: Return types in function type annotations are written after '->' instead of ':'"],
    ["local x: A | B & C", "1:10: Mixing union and intersection types is not allowed; consider wrapping in parentheses."],
    ["local x: T...", "1:11: Unexpected '...' after type name; type pack is not allowed in this context"],
    ["local x: {}...", "1:12: Unexpected '...' after type annotation"],
    ["local x: function", "1:10: Using 'function' as a type annotation is not supported, consider replacing with a function type annotation e.g. '(...any) -> ...any'"],
    ["local x: `a`", "1:10: Interpolated string literals cannot be used as types"],
    ["local x: @checked () -> ()", "1:10: attributes are not allowed in declaration context"],
    ["local x: {[a]: b, [c]: d}", "1:19: Cannot have more than one table indexer"],
    ["local x: {[\"\\0\"]: a}", "1:11: String literal contains malformed escape sequence or \\0"],
    ["local x: {a: b, c}", "1:18: Expected ':' when parsing table field, got '}'"],
    ["local x: (a,) -> ()", "1:13: Expected type after ',' but got ')' instead"],
    ["local x: typeof x", "1:17: Expected '(' when parsing typeof type, got 'x'"],
    ["function f() -> a end", "1:14: Function return type annotations are written after ':' instead of '->'"],
    ["function f(): a, b end", "1:16: Expected a statement, got ','; did you forget to wrap the list of return types in parentheses?"],
    ["type T", "1:7: Expected '=' when parsing type alias, got <eof>"],
    ["type T<A..., B> = A", "1:15: Generic types come before generic type packs"],
    ["type T<A = a, B> = A", "1:16: Expected default type after type name"],
    ["type T<A... = (), B...> = a", "1:23: Expected default type pack after type pack name"],
    ["type T<A... = a> = a", "1:15: Expected type pack after '=', got type"],
    ["type T<A,> = A", "1:10: Expected type after ',' but got '>' instead"],
    ["local x\ntype function f() return x end", "2:28: Type function cannot reference outer local 'x'"],
  ])("%j", (source, expected) => expect(refusal(source)).toBe(expected));
});

describe("attributes", () => {
  // prettier-ignore
  test.each([
    ["@fast function f() end", "1:1: Invalid attribute '@fast'"],
    ["@ function f() end", "1:1: Attribute name is missing"],
    ["@native @native function f() end", "1:9: Cannot duplicate attribute '@native'"],
    ["@[] function f() end", "1:1: Attribute list cannot be empty"],
    ["@native x = 1", "1:9: Expected 'function', 'local function', 'const function', 'declare function' or a function type declaration after attribute, but got 'x' instead"],
    ["@native local x", "1:15: Expected 'function' after local declaration with attribute, but got 'x' instead"],
    ["x = @native 1", "1:5: Expected 'function' declaration after attribute, but got '1' instead"],
    ["@[deprecated(x)] function f() end", "1:14: Only literals can be passed as arguments for attributes"],
    ["@[deprecated(1)] function f() end", "1:14: Unknown argument type for @deprecated"],
    ["@[deprecated({}, {})] function f() end", "1:3: @deprecated can be parametrized only by 1 argument"],
    ["@[deprecated {1}] function f() end", "1:15: Only constants keys 'use' and 'reason' are allowed for @deprecated attribute"],
    ["@[deprecated {why = 'x'}] function f() end", "1:15: Unknown argument 'why' for @deprecated. Only string constants for 'use' and 'reason' are allowed"],
    ["@[deprecated {use = 1}] function f() end", "1:21: Only constant string allowed as value for 'use'"],
  ])("%j", (source, expected) => expect(refusal(source)).toBe(expected));
});

describe("const and export", () => {
  // prettier-ignore
  test.each([
    ["const x", "1:1: Missing initializer in const declaration"],
    ["const x, y = 1", "1:1: Missing initializer in const declaration"],
    ["const x = 1 x = 2", "1:13: Variable 'x' is constant and may not be reassigned"],
    ["const x = 1 x += 2", "1:13: Variable 'x' is constant and may not be reassigned"],
    ["const function f() end function f() end", "1:33: Variable 'f' is constant and may not be reassigned"],
    ["export function f() end f = nil", "1:25: Variable 'f' is constant and may not be reassigned"],
    ["do export local x end", "1:4: 'export' may only be applied to top-level statements"],
    ["export local x, x", "1:17: Duplicate exported identifier 'x'"],
    ["export local x return", "1:16: Exporting values is not compatible with top-level return (export/return conflict)"],
    ["do return end export local x", "1:15: Exporting values is not compatible with top-level return (export/return conflict)"],
    ["export local function f() end", "1:1: 'export' must be followed by an identifier or 'function'; try removing 'local'"],
    ["export const function f() end", "1:1: 'export' must be followed by an identifier or 'function'"],
    ["@native export local x", "1:16: Expected 'function' after export declaration with attribute, but got 'local' instead"],
    ["export x = 1", "1:1: Incomplete statement: expected assignment or a function call"],
  ])("%j", (source, expected) => expect(refusal(source)).toBe(expected));
});

describe("a continue that skips a variable", () => {
  // prettier-ignore
  test.each([
    ["repeat\n  if a then continue end\n  local b = f()\nuntil b", "4:7: Local b used in the repeat..until condition is undefined because continue statement on line 2 jumps over it"],
    ["repeat\n  do continue end\n  local function g() end\nuntil function() return g end", "4:7: Local g used in the repeat..until condition is undefined because continue statement on line 2 jumps over it"],
  ])("%j", (source, expected) => expect(refusal(source)).toBe(expected));
});

describe("CompileError", () => {
  test("tells parsing from compiling", () => {
    expect(errorOf(() => compile("x ="))).toMatchObject({ name: "CompileError", phase: "parse" });
    const skipped = "repeat do continue end local a = f() until a";
    expect(errorOf(() => compile(skipped)).phase).toBe("compile");
    expect(() => compile("x =")).toThrow(CompileError);
  });

  test.each([
    ["x =", true],
    ["function f()\n  if x then\nend", true],
    ["t = {1,", true],
    ["s = [[a", true],
    ["--[[ a", true],
    ["local x: ", true],
    ["x", false],
    ["x = )", false],
    ["s = 'a", false],
    ["local '<eof>'", false],
  ])("whether %j is incomplete", (source, expected) => {
    expect(errorOf(() => compile(source)).isIncomplete).toBe(expected);
  });

  test("keeps the bytes of the source that it quotes", () => {
    const error = errorOf(() => compile(Buffer.from("local '\xff'", "latin1")));
    expect(Buffer.from(error.messageBytes).toString("latin1")).toMatch(/got "\xff"$/);
    expect(error.message).toMatch(/got "\ufffd"$/);
  });

  test("names a byte that is not UTF-8", () => {
    expect(refusal(Buffer.from("x = \xff", "latin1"))).toMatch(/got invalid UTF-8 sequence$/);
  });
});

describe("renderSourceLine", () => {
  const render = (source) =>
    renderSourceLine(
      source,
      errorOf(() => compile(source)),
    );

  test("puts a caret under the column", () => {
    expect(render("a = 1\r\nb = = 2\r\nc = 3")).toBe("2 | b = = 2\n  |     ^");
  });

  test("points past the end of the source", () => {
    expect(render("a =\n")).toBe("2 | \n  | ^");
  });

  test("lines up after tabs, accents and wide characters", () => {
    expect(render("\ts = 'é語' = 1")).toBe("1 | \ts = 'é語' = 1\n  | \t          ^");
  });

  test("shows no control characters", () => {
    expect(render("s = '\x1b[2J' = 1")).toBe("1 | s = '\ufffd[2J' = 1\n  |            ^");
  });

  test("cuts a long line down to the part around the caret", () => {
    const [text, caret] = render(`${"a=1;".repeat(500)}?${"b=2;".repeat(500)}`).split("\n");
    expect(text).toMatch(/^1 \| ….{160}…$/);
    expect(text[caret.indexOf("^")]).toBe("?");
  });
});
