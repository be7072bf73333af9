import { expect } from "vitest";
import { check } from "../../src/api/check.ts";

const MARK = /--! (error|warning)(?:: (.*))?$/;

/**
 * A line that ends in `--! error: words` or `--! warning` must have that one diagnostic, with those
 * words in its message. No other line may have any. `modules` holds sources by request.
 */
export function expectMarked(source, modules = {}, declarations = undefined) {
  const found = check(source, {
    name: "main",
    resolveModule: (request) => modules[request],
    declarations,
  });
  const expected = Object.entries({ main: source, ...modules }).flatMap(([file, text]) =>
    text.split("\n").flatMap((line, index) => {
      const [, severity, words = ""] = MARK.exec(line) ?? [];
      return severity ? [{ place: `${file}:${index + 1}`, severity, words, line }] : [];
    }),
  );
  const show = (place, severity, message, line) =>
    `${place}: ${severity}: ${message} | ${line.trim()}`;
  const actual = found.map(({ file, line, severity, message, sourceLine }) => {
    const place = `${file}:${line}`;
    const words = expected.find((mark) => mark.place === place)?.words;
    return show(place, severity, message.includes(words) ? words : message, sourceLine);
  });
  const wanted = expected.map(({ place, severity, words, line }) =>
    show(place, severity, words, line),
  );
  expect(actual.toSorted()).toEqual(wanted.toSorted());
}
