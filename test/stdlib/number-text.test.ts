import { describe, expect, test } from "vitest";
import { run } from "../support/run.ts";

const view = new DataView(new ArrayBuffer(8));

function fromBits(bits) {
  view.setBigUint64(0, bits);
  return view.getFloat64(0);
}

let state = 0x2545f4914f6cdd1dn;
function randomBits(count) {
  state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
  return (state ^ (state >> 29n)) >> BigInt(64 - count);
}

const randomBelow = (limit) => Number(randomBits(32)) % limit;
const randomFiniteBits = () => randomBits(63) % (0x7ffn << 52n);
const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** JavaScript finds the same digits and switches to an exponent at the same places. */
function asLuau(value) {
  return String(value)
    .replace(/e([+-])(\d)$/, "e$10$2")
    .replace("Infinity", "inf");
}

async function expectPrinted(expressions, expected) {
  const { output, error } = await run(
    expressions.map((expression) => `print(${expression})`).join("\n"),
    { optimizationLevel: 0 },
  );
  expect(error).toBeUndefined();
  expect(output.trimEnd().split("\n")).toEqual(expected);
}

const expectWritten = (values) => expectPrinted(values.map(String), values.map(asLuau));
const expectRead = (numerals) =>
  expectPrinted(
    numerals.map((numeral) => `"${numeral}" + 0`),
    numerals.map((numeral) => asLuau(Number(numeral))),
  );

describe("printing agrees with JavaScript", () => {
  test("on random doubles", () => expectWritten(many(10000, () => fromBits(randomFiniteBits()))));

  test("on every power of two and its neighbours", () =>
    expectWritten(
      many(2046 * 3, (n) =>
        fromBits((BigInt(1 + (n % 2046)) << 52n) + BigInt(Math.floor(n / 2046) - 1)),
      ),
    ));

  test("on the smallest subnormals", () => expectWritten(many(300, (n) => fromBits(BigInt(n)))));

  test("on short decimals", () =>
    expectWritten(many(5000, () => Number(`${randomBelow(10000)}e${randomBelow(60) - 30}`))));

  test("on integers of every size", () =>
    expectWritten(many(3000, (n) => Number(randomBits(1 + (n % 64))))));
});

describe("parsing agrees with JavaScript", () => {
  test("on random digits", () =>
    expectRead(
      many(10000, (n) => {
        const digits = many(1 + randomBelow(24), () => randomBelow(10)).join("");
        const point = randomBelow(digits.length + 1);
        const exponent = n % 2 ? randomBelow(680) - 345 : randomBelow(60) - 30;
        return `${digits.slice(0, point)}.${digits.slice(point)}e${exponent}`;
      }),
    ));

  test("at, just below and just above the midpoints between doubles", () => {
    const edges = [0n, 1n, (1n << 52n) - 1n, 1n << 52n, (0x7ffn << 52n) - 1n];
    const numerals = [...edges, ...many(300, randomFiniteBits)].flatMap((bits) => {
      const field = bits >> 52n;
      const significand = field === 0n ? bits : BigInt.asUintN(52, bits) | (1n << 52n);
      const midpoint = ((2n * significand + 1n) << (field || 1n)) * 5n ** 1076n;
      return [-1n, 0n, 1n].map((nudge) => `${midpoint + nudge}e-1076`);
    });
    return expectRead(numerals);
  });
});
