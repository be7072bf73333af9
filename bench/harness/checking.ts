import { Failure } from "./session.ts";

const DURATION = /(time\W+)[\d.]+s/gi;
const NUMBER = /\d+\.\d+(e[+-]?\d+)?/g;
/** Lua prints 14 digits, and rounding those again must give what rounding all 17 does. */
const SHARED_DIGITS = 11;
const MAX_QUOTE_LENGTH = 80;

/** What the comments `--> text` of a program say that it prints. */
export function inlineExpectation(source: string): string {
  return Array.from(source.matchAll(/--> (.*)/g), ([, line]) => `${line}\n`).join("");
}

/**
 * What run number `index` must print, given what another engine printed in each of its runs.
 * Beyond those, nothing is known of a program whose output was still changing.
 */
export function expectedOutput(reference: readonly string[], index: number): string | undefined {
  if (index < reference.length) return reference[index];
  const [beforeLast, last = beforeLast] = reference.slice(-2).map(withoutDurations);
  return beforeLast === last ? last : undefined;
}

/**
 * An engine that is not Luau may write the same numbers in its own way, such as 1.0 for 1.
 *
 * @throws {Failure}
 */
export function checkOutput(actual: string, expected: string, isLuau: boolean): void {
  const [actualLines, expectedLines] = [actual, expected].map((text) =>
    (isLuau ? withoutDurations(text) : withPlainNumbers(withoutDurations(text))).split("\n"),
  ) as [string[], string[]];
  for (let index = 0; index < Math.max(actualLines.length, expectedLines.length); index++) {
    if (actualLines[index] === expectedLines[index]) continue;
    const [found, wanted] = [quote(actualLines[index]), quote(expectedLines[index])];
    throw new Failure("wrong result", `line ${index + 1} is ${found}, not ${wanted}`);
  }
}

function withoutDurations(text: string): string {
  return text.replace(DURATION, "$1");
}

function withPlainNumbers(text: string): string {
  return text.replace(NUMBER, (digits) => {
    const number = Number(digits);
    return String(Number.isInteger(number) ? number : Number(number.toPrecision(SHARED_DIGITS)));
  });
}

function quote(line: string | undefined): string {
  return line === undefined ? "missing" : JSON.stringify(line.slice(0, MAX_QUOTE_LENGTH));
}
