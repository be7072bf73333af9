import { describe, expect, test } from "vitest";
import { compile, decodeSourceFile } from "../../src/compiler/index.ts";
import { build, errorOf, mainOf, utf8 } from "./support.ts";

const PROGRAM = 'print("é語😀")\n';
const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (c) => c.codePointAt(0)).buffer);
const stringsOf = (source) => build(source).strings.map((bytes) => [...bytes]);

describe("decodeSourceFile", () => {
  test.each([
    ["UTF-8", utf8(PROGRAM)],
    ["UTF-8 with a mark", utf8(`\ufeff${PROGRAM}`)],
    ["UTF-16LE", utf16(`\ufeff${PROGRAM}`)],
    ["UTF-16BE", utf16(`\ufeff${PROGRAM}`).swap16()],
  ])("reads %s", (_, bytes) => expect([...decodeSourceFile(bytes)]).toEqual([...utf8(PROGRAM)]));

  test.each([
    ["UTF-16LE without a mark", utf16(PROGRAM), /UTF-16 without a byte-order mark/],
    ["UTF-16BE without a mark", utf16(PROGRAM).swap16(), /UTF-16 without a byte-order mark/],
    ["UTF-32LE", utf32(`\ufeff${PROGRAM}`), /is UTF-32/],
    ["UTF-32BE", utf32(`\ufeff${PROGRAM}`).swap32(), /is UTF-32/],
    ["UTF-32 without a mark", utf32(PROGRAM), /is UTF-32/],
    ["UTF-16 cut in half a unit", utf16(`\ufeff${PROGRAM}`).subarray(0, -1), /not valid UTF-16/],
    ["UTF-16 with a lone surrogate", utf16("\ufeff--\ud800\n"), /not valid UTF-16/],
  ])("refuses %s", (_, bytes, message) => {
    expect(errorOf(() => decodeSourceFile(bytes)).message).toMatch(message);
  });

  test("refuses text after a NUL, which the compiler would drop", () => {
    expect(errorOf(() => decodeSourceFile(utf8("a = 1\nb\0 = 2")))).toMatchObject({
      line: 2,
      column: 2,
      message: expect.stringContaining("NUL"),
    });
    expect(compile(decodeSourceFile(utf8("a = 1\0\0")))).toEqual(compile("a = 1"));
  });

  test.each([utf8, (text) => utf16(`\ufeff${text}`)])("empties a #! line", (encode) => {
    const source = decodeSourceFile(encode("#!/usr/bin/env luau\r\n--!native\r\nf()"));
    expect(mainOf(source)).toEqual(mainOf("\n--!native\nf()"));
  });

  test.each(["", "\ufeff", "#!/bin/luau"])("%j is an empty program", (text) => {
    expect(decodeSourceFile(utf8(text))).toHaveLength(0);
  });
});

describe("source bytes", () => {
  test("a string is taken as UTF-8", () => {
    expect(stringsOf("return 'é'")).toEqual([[0xc3, 0xa9]]);
  });

  test("bytes that are not UTF-8 survive in strings and are allowed in comments", () => {
    const file = Buffer.from("return '\x80\xff', [[\xfe]] -- \xe9", "latin1");
    expect(stringsOf(decodeSourceFile(file))).toEqual([[0x80, 0xff], [0xfe]]);
  });

  test("CRLF compiles as LF does", () => {
    const source = "local s = [[\na\nb]] -- c\nreturn s, 'd\\\ne', 'f\\z\n g'\n";
    expect(compile(source.replaceAll("\n", "\r\n"))).toEqual(compile(source));
  });

  test("a NUL ends the source", () => {
    expect(compile("return 1\0 and more")).toEqual(compile("return 1"));
  });
});
