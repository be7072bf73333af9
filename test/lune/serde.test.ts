import { describe, expect, test } from "vitest";
import { compressLz4, decompressLz4 } from "../../src/node/lune/lz4.ts";
import { resultsOf } from "./support.ts";

/** As the commands `lz4 -BX` and `zstd` compress `SAMPLE` from a pipe. */
const LZ4 = "04224d187440bd130000003f616220030013b02c20616e6420736f206f6e344ce1c500000000009e36dc";
const ZSTD = "28b52ffd0458a50000706162202c20616e6420736f206f6e01007ddc105e261146";
const SAMPLE = "ab ab ab ab ab ab ab ab ab ab ab ab ab ab, and so on";

const literalOf = (bytes) => `"${bytes.toString("hex").replace(/../g, "\\x$&")}"`;

describe("formats", () => {
  const VALUE = `{ name = "a: b", list = { 1, 2.5 }, owner = { ok = true } }`;

  test.each([
    ["json", `{"list":[1,2.5],"name":"a: b","owner":{"ok":true}}`],
    ["yaml", `list:\n  - 1\n  - 2.5\nname: "a: b"\nowner:\n  ok: true\n`],
    ["toml", `list = [ 1, 2.5 ]\nname = "a: b"\n\n[owner]\nok = true\n`],
  ])("%s is written, and read however it was saved", async (format, text) => {
    const windows = `\ufeff${text.replaceAll("\n", "\r\n")}`;
    const saved = [
      Buffer.from(text),
      Buffer.from(windows),
      Buffer.from(windows, "utf16le"),
      Buffer.from(text.replaceAll("\n", "\r")),
    ];
    const reads = saved.map((bytes) => `serde.decode("${format}", ${literalOf(bytes)})`);
    const value = { name: "a: b", list: [1, 2.5], owner: { ok: true } };
    expect(await resultsOf(`return serde.encode("${format}", ${VALUE}), ${reads}`)).toEqual([
      text,
      ...saved.map(() => value),
    ]);
  });

  test("as in Lune, an array's other keys and a way back are left out", async () => {
    const source = `local t = { list = { 1, n = 1 } } t.self, t.list[2] = t, t
      return serde.encode("json", t), serde.encode("yaml", t)`;
    expect(await resultsOf(source)).toEqual([`{"list":[1]}`, "list:\n  - 1\n"]);
  });

  test("what Luau has no type for becomes a string or a number", async () => {
    const source = `return serde.decode("toml", "a = 1979-05-27T07:32:00Z\\nb = 9007199254740993"),
      serde.decode("yaml", "a: &x { d: !!timestamp 2001-01-01 }\\nb: { <<: *x, e: ~ }")`;
    expect(await resultsOf(source)).toEqual([
      { a: "1979-05-27T07:32:00Z", b: 2 ** 53 },
      { a: { d: "2001-01-01" }, b: { d: "2001-01-01" } },
    ]);
  });

  test.each([
    [
      `decode("json", "[")`,
      "script:1: invalid JSON: unexpected end of the text at line 1 column 2",
    ],
    [`decode("toml", "\\na = ?")`, "script:1: invalid TOML: invalid value at line 2 column 5"],
    [`decode("yaml", "a: 1\\n---\\nb: 2")`, "invalid YAML: a second document at line 2 column 1"],
    [`decode("yaml", "~: 1")`, "invalid YAML: a key is null"],
    [`decode("yaml", "\\233")`, "invalid YAML: the text is not UTF-8"],
    [`encode("yaml", { a = { print } })`, "cannot encode a function (at value.a[1])"],
    [`encode("toml", { 1 })`, "TOML needs a table with strings as keys"],
    [`encode("xml", 1)`, "'xml' is not one of json, jsonc, yaml, toml"],
    [`hash("crc", "")`, "'crc' is not one of md5, sha1"],
  ])("%s says what is wrong", (call, message) =>
    expect(resultsOf(`serde.${call}`)).rejects.toThrow(message),
  );
});

describe("compression", () => {
  test.each(["brotli", "gzip", "lz4", "zlib", "zstd"])("%s", async (format) => {
    const source = `local format, text = "${format}", string.rep("${SAMPLE}\\255", 2000)
      local packed = serde.compress(format, buffer.fromstring(text), 3)
      return #packed < #text / 20, serde.decompress(format, packed) == text,
        serde.decompress(format, serde.compress(format, "")),
        failure(serde.decompress, format, packed:sub(1, -6))`;
    const cut = expect.stringMatching(`^invalid ${format} data: `);
    expect(await resultsOf(source)).toEqual([true, true, "", cut]);
  });

  test("reads what other programs write", async () => {
    const [lz4, zstd] = [LZ4, ZSTD].map((hex) => literalOf(Buffer.from(hex, "hex")));
    const source = `return serde.decompress("lz4", ${lz4}), serde.decompress("lz4", "size" .. ${lz4}),
      serde.decompress("zstd", ${zstd})`;
    expect(await resultsOf(source)).toEqual([SAMPLE, SAMPLE, SAMPLE]);
  });

  test("LZ4 keeps contents of any length, and notices damage", () => {
    const noise = Buffer.from(Array.from({ length: 600 }, (_, index) => (index ** 3 % 1009) & 255));
    for (let length = 0; length < noise.length; length += 1 + (length >> 5)) {
      const contents = Buffer.concat([noise.subarray(0, length), Buffer.alloc(length), noise]);
      expect(decompressLz4(compressLz4(contents), Infinity).equals(contents)).toBe(true);
    }
    const damaged = Buffer.from(LZ4, "hex").fill(0, 13, 14);
    expect(() => decompressLz4(damaged, Infinity)).toThrow("wrong checksum");
    expect(() => decompressLz4(Buffer.from(LZ4, "hex"), 10)).toThrow("too large");
  });
});

test("hashes give their published digests", async () => {
  const source = `return serde.hash("MD5", "abc"), serde.hash("sha2_256", buffer.fromstring("abc")),
    serde.hash("sha3-224", ""), serde.hash("blake3", ""), serde.hmac("sha1", "what do ya want for nothing?", "Jefe")`;
  expect(await resultsOf(source)).toEqual([
    "900150983cd24fb0d6963f7d28e17f72",
    "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
    "6b4e03423667dbb73b6e15454f0eb1abd4597f9a1b078e3f5b5a6bc7",
    "af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262",
    "effcdf6ae5eb2fa2d27416d5f184df9c259a7c79",
  ]);
});
