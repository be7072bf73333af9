import { expect, test } from "vitest";
import { exactPower } from "../../src/compiler/host/exact-power.ts";
import { listing, mainOf } from "./support.ts";

// prettier-ignore
test.each([
  ["-7 % 3", 2], ["7 % -3", -2], ["-7 // 2", -4], ["1 / 0", Infinity], ["10 ^ 308", 1e308],
  ["math.round(-2.5)", -3], ["math.round(0.49999999999999994)", 0], ["math.sign(-0)", 0],
  ["math.fmod(-7, 3)", -1], ["math.ldexp(3, -1)", 1.5], ["math.clamp(5, 1, 3)", 3],
  ["math.lerp(1, 3, 0.5)", 2], ["math.max(1, 3, 2)", 3], ["math.deg(math.pi)", 180],
  ["math.log(2)", Math.LN2], ["math.cos(0)", 1], ["math.isinf(-math.huge)", true],
  ["bit32.band(-1, 2 ^ 32 + 6.5)", 6], ["bit32.bnot(0)", 4294967295], ["bit32.btest(1, 2)", false],
  ["bit32.arshift(2 ^ 31, 4)", 0xf8000000], ["bit32.lrotate(2 ^ 31 + 1, 33)", 3],
  ["bit32.rrotate(1, 0)", 1], ["bit32.extract(-1, 0, 32)", 4294967295], ["bit32.extract(4, 2)", 1],
  ["bit32.replace(0, 0xff, 28, 4)", 0xf0000000], ["string.byte('abc', 2)", 98],
  ["string.sub('abcdef', 0, -3)", "abcd"], ["string.sub('abc', 2, -9)", ""],
  ["string.char(72, 105)", "Hi"], ["typeof(nil)", "nil"], ["1i == 1", false], ["{} == {}", false],
  ["(vector.create(1, 2, 3) // 2).z", 1], ["vector.create(0.1, 0).x", Math.fround(0.1)],
])("%s folds to %s", (expression, value) => {
  const literal = value === Infinity ? "1e999" : JSON.stringify(value);
  const options = { optimizationLevel: 2 };
  expect(listing(`return ${expression}`, options)).toBe(listing(`return ${literal}`, options));
});

test("the two zeros are different constants", () => {
  const { constants } = mainOf("local a = ... return a * 0, a * -0");
  expect(constants.map(({ value }) => value)).toEqual([0, -0]);
});

test("powers are correctly rounded", () => {
  for (let exponent = -307; exponent <= 308; exponent++) {
    expect(exactPower(10, exponent)).toBe(Number(`1e${exponent}`));
  }
  expect(exactPower(-1.5, 3)).toBe(-3.375);
  expect(exactPower(-2, -2)).toBe(0.25);
  expect(exactPower(7, 0)).toBe(1);
});

test.each([
  [2, 0.25],
  [2, 1024],
  [2, -1074],
  [0, -1],
  [-4, 0.5],
])("%d ^ %d is left to the VM", (base, exponent) => {
  expect(exactPower(base, exponent)).toBeUndefined();
});
