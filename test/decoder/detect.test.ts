import { expect, test } from "vitest";
import { looksLikeBytecode } from "../../src/decoder/index.ts";
import { fileWith, fixture, FIXTURE_NAMES, utf8 } from "./support.ts";

test.each(FIXTURE_NAMES)("%s is bytecode", (name) => {
  expect(looksLikeBytecode(fixture(name))).toBe(true);
});

test("a file of any version, supported or not, is bytecode", () => {
  const versions = Array.from({ length: 256 }, (_, version) => version);
  expect(versions.filter((version) => !looksLikeBytecode(fileWith({}, { version })))).toEqual([]);
});

test.each([
  ["a compile error", [0, ...utf8(":1: Incomplete statement")]],
  ["a lone version", [14]],
  ["a bad type information version", [9, 0, 40]],
  ["a bad type information version that is a letter", [9, 65, 2]],
])("%s is bytecode", (_, bytes) => {
  expect(looksLikeBytecode(Uint8Array.from(bytes))).toBe(true);
});

const BEGINNINGS = ["", "\t", "\n", "\v", "\f", "\r\n", "\n\n\t", " ", "\ufeff"];
const SOURCES = ["", "do end", "print(1)", "--\x01\x00", "#!/usr/bin/env luau\n", "é"];

test.each(BEGINNINGS)("source may begin with %j", (beginning) => {
  expect(SOURCES.filter((source) => looksLikeBytecode(utf8(beginning + source)))).toEqual([]);
});

test("UTF-16 with a byte-order mark is source", () => {
  const littleEndian = Buffer.from("\ufeff\nprint(1)", "utf16le");
  expect(looksLikeBytecode(littleEndian)).toBe(false);
  expect(looksLikeBytecode(littleEndian.swap16())).toBe(false);
});
