import { describe, expect, test } from "vitest";
import { compileChunk } from "../../src/compiler/index.ts";
import { ProtoFlag, TYPE_HINT_OPTIONAL, TypeHint } from "../../src/decoder/index.ts";
import { build, listFunctions } from "./support.ts";

const { NativeModule, NativeCold, NativeFunction, UsesExport } = ProtoFlag;
const nameIn = (chunk, index) =>
  chunk.strings[index] && Buffer.from(chunk.strings[index]).toString();

describe("flags", () => {
  test.each([
    ["f()", [NativeCold]],
    ["while f() do end", [0]],
    ["function f() while g do end end", [0, NativeCold]],
    ["-- A comment.\n--!native  \nwhile f() do end", [NativeModule]],
    ["f()\n--!native", [NativeCold]],
    ["--!native\nfor i = 1, 2 do end", [NativeModule | NativeCold]],
    ["@native function f() end function g() end", [NativeFunction, 0, NativeFunction | NativeCold]],
    ["--!native\n@native function f() end", [NativeFunction, NativeModule | NativeCold]],
    ["export local a", [UsesExport | NativeCold]],
    ["export type T = any", [UsesExport | NativeCold]],
    ["export type T = any return 1", [NativeCold]],
  ])("%j", (source, flags) => {
    expect(build(source).protos.map((proto) => proto.flags)).toEqual(flags);
  });
});

describe("the optimization level", () => {
  const PROGRAM = "return math.abs(-1)";
  const codeOf = (source, optimizationLevel) =>
    listFunctions(build(source, { optimizationLevel })).at(-1);

  test.each([
    ["--!optimize 0", 0],
    ["--!optimize 2", 2],
    ["--!optimize 9", 2],
    ["--!native", 2],
    ["--!native\n--!optimize 1", 1],
    ["--!strict", 1],
  ])("after %j is %d", (header, level) => {
    expect(codeOf(`${header}\n${PROGRAM}`, undefined)).toBe(codeOf(PROGRAM, level));
  });

  test("is 2 in a program with a native function", () => {
    const source = `@native local function f() end ${PROGRAM}`;
    expect(codeOf(source, 0)).toContain("LOADN R1 1");
  });

  test.each([3, -1, 1.5, "2"])("may not be %j", (optimizationLevel) => {
    expect(() => compileChunk("", { optimizationLevel })).toThrow(/optimizationLevel must be/);
  });
});

describe("debug information", () => {
  const SOURCE =
    "local k = 1\nfunction a.b:c(p) return k end\nt = {d = function() end}\nlocal e = function() end";

  test("functions have names and first lines", () => {
    const chunk = build(SOURCE);
    expect(chunk.protos.map(({ name, lineDefined }) => [nameIn(chunk, name), lineDefined])).toEqual(
      [
        ["c", 2],
        ["d", 3],
        [undefined, 4],
        [undefined, 1],
      ],
    );
  });

  test("level 0 has no names or lines", () => {
    const [proto] = build(SOURCE, { debugLevel: 0 }).protos;
    expect(proto).toMatchObject({ name: undefined, lines: undefined, debug: undefined });
  });

  test("level 2 names variables, even those that were folded", () => {
    const chunk = build(SOURCE, { debugLevel: 2 });
    const { locals, upvalues } = chunk.protos[0].debug;
    expect(locals.map(({ name }) => nameIn(chunk, name))).toEqual(["self", "p"]);
    expect(upvalues.map((name) => nameIn(chunk, name))).toEqual(["k"]);
  });
});

describe("parameter hints", () => {
  const { Any, Table, Userdata, Vector } = TypeHint;

  test.each([
    ["function f(a, b: any) end", undefined],
    [
      "function f(a: number, b, c: string?) end",
      [TypeHint.Number, Any, TypeHint.String | TYPE_HINT_OPTIONAL],
    ],
    ["function t:f(a: () -> (), b: {}) end", [Table, TypeHint.Function, Table]],
    ["function f<T>(a: T, b: m.T, c: Part, d: Vector3) end", [Any, Any, Userdata, Vector]],
    ["function f(a: A, b: 'x' | true) end type A = B type B = 'x' | 'y'", [TypeHint.String, Any]],
    ["type A = A | A function f(a: A, b: integer) end", [Any, TypeHint.Integer]],
  ])("%s", (source, hints) => {
    expect(build(source, { vectorType: "Vector3" }).protos[0].types?.parameters).toEqual(hints);
  });
});

test("a chunk is the same as its bytes decoded", () => {
  const source = "local t = {a = 1.5, b = 2i} function f(n: number) return t, n, math.pi end";
  for (const debugLevel of [0, 1, 2]) {
    expect(compileChunk(source, { debugLevel })).toEqual(build(source, { debugLevel }));
  }
});
