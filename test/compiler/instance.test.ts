// The compiler is one wasm instance that is used again and again.

import { expect, test } from "vitest";
import { compile } from "../../src/compiler/index.ts";
import { errorOf, repeat } from "./support.ts";

const LEVEL_2 = { optimizationLevel: 2, debugLevel: 2 };
const PROGRAM = `
  type Speed = Vector3
  local function scale(v: Speed, by: number) return v * by + Vector3.new(1, 2, 3) end
  local t = {}
  for i = 1, 3 do t[i] = scale(math.pi, i) end
  return t, game.workspace
`;

test("nothing of one compilation is left for the next", () => {
  const expected = compile(PROGRAM, LEVEL_2);
  const names = {
    vectorConstructor: "Vector3.new",
    vectorType: "Vector3",
    mutableGlobals: ["game"],
  };
  const others = [
    () => expect(compile(PROGRAM, { ...LEVEL_2, ...names })).not.toEqual(expected),
    () => compile("--!native\nmath = getfenv() export local t = 1"),
    () => errorOf(() => compile("local function scale() for t = 1, 2 do return `{ {")),
    () => errorOf(() => compile(`for i = 1, 2 do f(${repeat(300, () => "i", ",")}) end`, LEVEL_2)),
    // This one outgrows the memory that an idle instance may keep.
    () => compile(`return "${"x".repeat(6_000_000)}"`),
  ];
  for (const other of others) {
    other();
    expect(compile(PROGRAM, LEVEL_2)).toEqual(expected);
  }
});

test("onProgress may compile something else, or end the compilation", () => {
  const long = repeat(300, (n) => `g${n} = ${n}`);
  const expected = [compile(long), compile(PROGRAM)];
  let inner;
  const outer = compile(long, { onProgress: () => void (inner = compile(PROGRAM)) });
  expect([outer, inner]).toEqual(expected);

  const stop = () => {
    throw new Error("enough");
  };
  expect(() => compile(long, { onProgress: stop })).toThrow("enough");
  expect(compile(long)).toEqual(expected[0]);
});

test("a numeral has the value that JavaScript gives it", () => {
  const numerals = ["0.1", "0.3", "1.", "123456789012345", "1234567.8901234", "9007199254740993"];
  numerals.push("0.000000000000001", "5e-324", "1e309", "0x20000000000003", "0xfffffffffffffbff");
  for (const numeral of numerals) {
    const exact = Number(numeral) === Infinity ? "1e999" : Number(numeral).toExponential(20);
    expect(compile(`return ${numeral}`), numeral).toEqual(compile(`return ${exact}`));
  }
});
