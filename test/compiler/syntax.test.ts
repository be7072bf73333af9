import { describe, expect, test } from "vitest";
import { parse } from "../../src/compiler/check/syntax/parse.ts";
import { findDeclaration } from "../../src/compiler/check/syntax/type-tree.ts";

const statementsOf = (source) => parse(source).body.statements;
const expressionOf = (source) => statementsOf(`return ${source}`)[0].values[0];

/** Writes a node as nested lists, leaving out positions and whatever is absent. */
function shape(node) {
  if (Array.isArray(node)) return `[${node.map(shape).join(" ")}]`;
  if (typeof node !== "object" || node === null) return String(node);
  if ("text" in node) return node.text;
  if (node.kind === "global") return node.name;
  if (node.kind === "literal") return String(node.value);
  if (node.kind === "namedType" && !node.module && !node.typeArguments) return node.name.text;
  const parts = Object.entries(node)
    .filter(([key]) => !["start", "end", "scope", "variable"].includes(key))
    .filter(([key, value]) => value !== undefined && !(key === "generics" && value.length === 0))
    .filter(([key, value]) => key !== "isPack" || value)
    .map(([key, value]) => (key === "isPack" ? "pack" : shape(value)));
  return parts.length === 1 ? parts[0] : `(${parts.join(" ")})`;
}

describe("types", () => {
  // prettier-ignore
  test.each([
    ["(A)", "A"],
    ["A?", "(unionType [A (singletonType null)])"],
    ["| 'a' | true", "(unionType [(singletonType a) (singletonType true)])"],
    ["A & (B | C)", "(intersectionType [A (unionType [B C])])"],
    ["m.T<A>", "(namedType m T [A])"],
    ["T<>", "(namedType T [])"],
    ["T<(A), (A)?>", "(namedType T [(typeList [A]) (unionType [A (singletonType null)])])"],
    ["T<...A, B...>", "(namedType T [(variadicPack A) (genericPack B)])"],
    ["typeof(a.b)", "(typeofType (field a b))"],
    ["{A}", "(tableType false [] A)"],
    ["{read a: A; ['b c']: B, write [K]: V}", "(tableType false [(read a A) (b c B)] (write K V))"],
    ["{read: A}", "(tableType false [(read A)])"],
    ["(self: A, B, ...C) -> ()", "(functionType (typeList [(self A) B] (variadicPack C)) (typeList []))"],
    ["<T, U...>(T) -> U...", "(functionType [T (U pack)] (typeList [T]) (genericPack U))"],
    ["() -> A?", "(functionType (typeList []) (typeList [(unionType [A (singletonType null)])]))"],
    ["() -> (A) -> B", "(functionType (typeList []) (typeList [(functionType (typeList [A]) (typeList [B]))]))"],
  ])("%s", (type, expected) => expect(shape(statementsOf(`type X = ${type}`)[0].type)).toBe(expected));

  test("an alias keeps its generics and their defaults", () => {
    const [alias] = statementsOf("export type X<A, B = string, C... = ()> = A");
    expect(alias.isExported).toBe(true);
    expect(shape(alias.generics)).toBe("[A (B string) (C pack (typeList []))]");
  });

  test("a function keeps its signature", () => {
    const [{ value }] = statementsOf("@native function a:b<T>(c: T, ...: number): (T, T) end");
    expect(value).toMatchObject({ name: "b", isMethod: true, attributes: [{ name: "native" }] });
    expect(value.parameters.map(({ name }) => name)).toEqual(["self", "c"]);
    expect(shape([value.parameters[1].annotation, value.varargType, value.returnType])).toBe(
      "[T (variadicPack number) (typeList [T T])]",
    );
  });

  test("a name finds the nearest alias, even one declared later", () => {
    const [outer, block, first] = statementsOf(
      "local a: T do local b: T type T = B end type T = A",
    );
    const [inner, second] = block.statements;
    expect(findDeclaration(outer.variables[0].annotation)).toBe(first);
    expect(findDeclaration(inner.variables[0].annotation)).toBe(second);
  });
});

describe("expressions", () => {
  // prettier-ignore
  test.each([
    ["a or b and c < d .. e + f * g", "(binary or a (binary and b (binary < c (binary .. d (binary + e (binary * f g))))))"],
    ["a - b - c", "(binary - (binary - a b) c)"],
    ["a .. b .. c", "(binary .. a (binary .. b c))"],
    ["-a ^ -b ^ c * d", "(binary * (unary - (binary ^ a (unary - (binary ^ b c)))) d)"],
    ["a + b :: T", "(binary + a (assertion b T))"],
    ["f<<T>>'s'", "(call (instantiation f [T]) [s])"],
    ["a:b<<T>>()", "(methodCall a b [T] [])"],
    ["if a then b elseif c then d else e", "(conditional a b (conditional c d e))"],
    ["`x{ {a} }y{`{b}`}`", "(interpolation [x y ] [(table [(positional a)]) (interpolation [ ] [b])])"],
    ["{a, b = c; [d] = e}", "(table [(positional a) (named b c) (keyed d e)])"],
  ])("%s", (source, expected) => expect(shape(expressionOf(source))).toBe(expected));

  test.each([
    ["1_000.5e-1", 100.05],
    [".5", 0.5],
    ["0xFF", 255],
    ["0b1_01", 5],
    ["0x1ffffffffffffffff", 2 ** 64],
    ["9223372036854775807i", 2n ** 63n - 1n],
    ["0xffffffffffffffffi", -1n],
    [String.raw`"\a\b\f\n\r\t\v\\\"\q"`, '\x07\b\f\n\r\t\v\\"q'],
    [String.raw`"\0\65\0659\x41"`, "\0AA9A"],
    [String.raw`"\u{41}\u{e9}\u{d800}\u{1F600}"`, "A\xc3\xa9\xed\xa0\x80\xf0\x9f\x98\x80"],
    ["[==[\na]]b]==]", "a]]b"],
    ["`\\{\\u{41}}`", "{A}"],
  ])("the literal %s", (source, value) => expect(expressionOf(source).value).toBe(value));
});

describe("names", () => {
  test("a use points at the declaration that is in scope", () => {
    const [first, second, block] = statementsOf("local a local a = a do a = 1 end");
    expect(second.values[0].variable).toBe(first.variables[0]);
    expect(block.statements[0].targets[0].variable).toBe(second.variables[0]);
    expect([first, second].map((node) => node.variables[0].isReassigned)).toEqual([false, true]);
  });

  test.each(["type", "export", "const", "continue", "typeof"])("%s is usable as one", (word) => {
    const statements = statementsOf(`local ${word} = 1 ${word} += 1 ${word}() ${word}.x = 2`);
    expect(statements.map(({ kind }) => kind)).toEqual([
      "localDeclaration",
      "compoundAssignment",
      "callStatement",
      "assignment",
    ]);
  });
});
