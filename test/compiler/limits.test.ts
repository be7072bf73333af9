import { describe, expect, test } from "vitest";
import { compile } from "../../src/compiler/index.ts";
import { MAX_SOURCE_BYTES, MAX_TOKENS } from "../../src/compiler/limits.ts";
import { jumpTarget, Op, readInstructions } from "../../src/decoder/index.ts";
import { build, errorOf, mainOf, refusal, repeat } from "./support.ts";

const LEVEL_2 = { optimizationLevel: 2 };
const names = (count, prefix) => repeat(count, (index) => prefix + index, ", ");
const opsOf = (proto) => readInstructions(proto.code).map(({ op }) => op);

describe("a function's limits", () => {
  // prettier-ignore
  test.each([
    [200, (count) => `local ${names(count, "a")} = ...`,
      "Out of local registers when trying to allocate a200: exceeded limit 200"],
    [254, (count) => `f(${names(count, "a")})`,
      "Out of registers when trying to allocate 256 registers: exceeded limit 255"],
    [254, (count) => `return ${names(count, "a")}`,
      "Exceeded return count limit; simplify the code to compile"],
    [254, (count) => `${names(count, "a")} = ...`,
      "Exceeded result count limit; simplify the code to compile"],
    [200, (count) => `local ${names(100, "a")} = ... function f(${names(count - 100, "b")})
        return function() return {${names(100, "a")}, ${names(count - 100, "b")}} end end`,
      "Out of upvalue registers when trying to allocate b100: exceeded limit 200"],
    [32768, (count) => "f = function() end\n".repeat(count),
      "Exceeded closure limit; simplify the code to compile"],
    [1000, (count) => `type T = ${repeat(count, () => "A", " | ")}`,
      "Exceeded allowed type length; simplify your type annotation to make the code compile"],
  ])("%#: %d fit and one more does not", { timeout: 30_000 }, (limit, make, message) => {
    expect(() => compile(make(limit))).not.toThrow();
    expect(refusal(make(limit + 1))).toContain(`: ${message}`);
  });

  test("constants take no registers", () => {
    const source = `local a0 = 1\n${repeat(20_000, (n) => `local a${n + 1} = a${n}`)} return a20000`;
    expect(mainOf(source, LEVEL_2).registerCount).toBe(1);
  });
});

describe("operands too large for their instruction", () => {
  const numbers = (count) => `local _ = {${repeat(count, (index) => index + 0.5, ",")}}\n`;

  test("a late constant takes the general form", () => {
    const source = `${numbers(33_000)} local a = ... return a + 0.25, math.pi, {x = 1}, function() end`;
    const ops = opsOf(mainOf(source));
    const general = [Op.LoadConstantWide, Op.Add, Op.GetGlobal, Op.SetField, Op.NewClosure];
    expect(ops).toEqual(expect.arrayContaining(general));
  });

  test("exports are frozen even if table.freeze cannot be imported", () => {
    const ops = opsOf(mainOf(`${numbers(1100)} export local a = f`));
    expect(ops.slice(-5)).toEqual([Op.GetGlobal, Op.GetField, Op.Move, Op.Call, Op.Return]);
  });

  test("a long jump is relayed", () => {
    const source = `local a = ... while a do ${"a += 1\n".repeat(33_000)} end`;
    const instructions = readInstructions(mainOf(source, { debugLevel: 2 }).code);
    const at = (pc) => instructions.find((instruction) => instruction.pc === pc);
    const destinationOf = (op) => {
      const relay = at(jumpTarget(instructions.find((instruction) => instruction.op === op)));
      expect(relay.op).toBe(Op.JumpWide);
      return at(jumpTarget(relay)).op;
    };
    expect(destinationOf(Op.JumpIfNot)).toBe(Op.Return);
    expect(destinationOf(Op.JumpBack)).toBe(Op.JumpIfNot);
  });
});

describe("nesting", () => {
  const nest = (before, open, middle, close) => (depth) =>
    before + open.repeat(depth) + middle + close.repeat(depth);

  describe.each([
    ["parentheses", 990, nest("return ", "(", "x", ")")],
    ["unary operators", 250, nest("return ", "not ", "x", "")],
    ["a sum", 250, nest("return ", "", "x", " + x")],
    ["a chain of methods", 990, nest("return ", "", "x", ":m()")],
    ["tables", 250, nest("return ", "{", "", "}")],
    ["blocks", 990, nest("", "do ", "", "end ")],
    ["if", 500, nest("", "if x then ", "", "end ")],
    ["elseif", 990, (depth) => `if x then ${"elseif x then ".repeat(depth)} end`],
    ["functions", 400, nest("", "return function() ", "", "end ")],
    ["table types", 490, nest("type T = ", "{", "T", "}")],
  ])("%s", (_, depth, make) => {
    test(`may be ${depth} deep`, () => expect(() => build(make(depth), LEVEL_2)).not.toThrow());

    test("are refused when far deeper", () => {
      expect(refusal(make(20_000))).toMatch(/Exceeded allowed recursion depth; simplify your/);
    });
  });

  test("chains inside chains count towards one limit", () => {
    const source = nest("return ", "(", "x", `${" + x".repeat(400)})`)(400);
    expect(errorOf(() => compile(source))).toMatchObject({
      phase: "parse",
      message: expect.stringContaining("simplify your expression"),
    });
  });

  test("a caller that has little stack left gets a CompileError", () => {
    const source = nest("return ", "(", "x", ")")(990);
    const seen = new Set();
    (function descend() {
      try {
        descend();
      } catch {
        // The stack is full. Each caller on the way back has a little more room.
      }
      if (seen.has("CompileError")) return;
      try {
        compile(source);
      } catch (error) {
        seen.add(error.name);
      }
    })();
    expect(seen).toContain("CompileError");
  });
});

test("a source that is too large is refused", () => {
  const { message } = errorOf(() => compile(new Uint8Array(MAX_SOURCE_BYTES + 1)));
  expect(message).toMatch(/Exceeded source size limit/);
});

test("a source of too many tokens is refused", () => {
  const { message } = errorOf(() => compile(`type T = ${"A".padEnd(MAX_TOKENS, "?")}`));
  expect(message).toBe(`Exceeded source size limit of ${MAX_TOKENS} tokens`);
});

test("inlining stops before it multiplies out of proportion", { timeout: 30_000 }, () => {
  const functions = repeat(4, (n) => `local function f${n + 1}() ${`f${n}() `.repeat(9)} end`);
  const source = `local function f0() g = 1 end ${functions} ${"f4() ".repeat(1000)}`;
  const ops = opsOf(mainOf(source, LEVEL_2));
  expect(ops.filter((op) => op === Op.SetGlobal).length).toBeLessThan(9 ** 4 * 100);
  expect(ops.at(-2)).toBe(Op.Call);
});
