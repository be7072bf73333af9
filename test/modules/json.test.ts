import { describe, expect, test } from "vitest";
import { Luau } from "../../src/index.ts";
import { failureOf, onEveryTier } from "../api/support.ts";

const SERDE = `local serde = require("@lune/serde") `;

const vm = Luau.createSync({ jit: "off" });
const serde = vm.run(`${SERDE} return serde`);
const [encode, decode] = [serde.get("encode"), serde.get("decode")];
const encoded = (expression, pretty = false) =>
  vm.run(`${SERDE} return serde.encode("json", ${expression}, ${pretty})`);
const again = (text, format = "json") => encode("json", decode(format, text));

describe("encode", () => {
  test.each([
    ["nil", "null"],
    [
      "{ true, false, 'a', 1.5, -7, 1e100, 2^53 }",
      `[true,false,"a",1.5,-7,1e+100,9007199254740992]`,
    ],
    ["{}", "{}"],
    ["{ b = 1, ab = {}, a = 2, abcde = 3, abcd = 4 }", `{"a":2,"ab":{},"abcd":4,"abcde":3,"b":1}`],
    [`{ ["é"] = 1, z = 2, [""] = 3, ["\\0"] = 4 }`, `{"":3,"\\u0000":4,"z":2,"é":1}`],
    ["{ 1, nil, 3, nil }", "[1,null,3]"],
    ["{ 0/0, math.huge, -math.huge }", "[null,null,null]"],
    ["vector.create(1, 2.5, -3)", "[1,2.5,-3]"],
    ["integer.fromstring('-9007199254740993')", "-9007199254740993"],
    [`"\\"\\\\/\\n\\r\\t\\b\\f\\1\\127😀"`, `"\\"\\\\/\\n\\r\\t\\b\\f\\u0001\x7f😀"`],
    ["setmetatable({ a = 1 }, { __index = { b = 2 }, __len = error, __iter = error })", `{"a":1}`],
    ["table.freeze({ b = 1, a = 2 })", `{"a":2,"b":1}`],
    [
      "(function() local t = { a = 1, b = 2 } t.a = nil return { t, t } end)()",
      `[{"b":2},{"b":2}]`,
    ],
  ])("%s", (expression, text) => expect(encoded(expression)).toBe(text));

  test("writes a record as an object", () => {
    const source = `${SERDE} record Point { y: number, x: number }
      return serde.encode("json", { Point { x = 1, y = 2 } })`;
    expect(vm.run(source)).toBe(`[{"x":1,"y":2}]`);
  });

  test("indents by two spaces when asked", () => {
    let value = { a: [1, { b: {} }], c: [4, 5, 6] };
    for (let depth = 0; depth < 20; depth++) value = [value];
    expect(encode("json", value, true)).toBe(JSON.stringify(value, null, 2));
    expect(encoded("{ v = vector.one }", true)).toBe(JSON.stringify({ v: [1, 1, 1] }, null, 2));
  });

  test.each([
    ["print", "a function"],
    ["{ a = { 1, { b = buffer.create(1) } } }", "a buffer (at value.a[2].b)"],
    ["{ when = DateTime.now() }", "a DateTime (at value.when)"],
    ["{ '\\255' }", "a string that is not UTF-8 (at value[1])"],
    ["{ { ['\\237\\160\\128'] = 1 } }", "a string that is not UTF-8 (at value[1])"],
    ["{ list = { 1, n = 1 } }", "an array that also has the key 'n' (at value.list)"],
    ["{ [1000] = 'x' }", "a table that is no array but has the key 1000"],
    ["{ [true] = 1 }", "a table with a boolean as a key"],
    [
      "(function() local t = { a = {} } t.a.back = t return t end)()",
      "a table that contains itself (at value.a.back)",
    ],
    [
      "(function() local t for _ = 1, 257 do t = { t } end return t end)()",
      "tables that are nested so deeply",
    ],
  ])("refuses %s", (expression, what) => {
    expect(failureOf(() => encoded(expression)).message).toBe(`script:1: cannot encode ${what}`);
    expect(encoded("{ {} }", true)).toBe("[\n  {}\n]");
  });
});

describe("decode", () => {
  test.each([
    [
      ` [ 1 ,\r\n\t-0.5e+1 , 1E2, -0, 12345678901234567890 ] `,
      "[1,-5,100,-0,12345678901234567000]",
    ],
    [`{"a":1,"b":null,"a":2}`, `{"a":2}`],
    [`{"1":1,"1":2,"x":3}`, `{"1":2,"x":3}`],
    [`[null,1,null,2]`, `[null,1,null,2]`],
    [`"\\u00e9\\uD83D\\ude00\\/\\u0000é"`, `"é😀/\\u0000é"`],
    ["[]", "{}"],
    ["null", "null"],
    ["\ufeff[true]", "[true]"],
    [Buffer.from(`{"a":"b"}`), `{"a":"b"}`],
    [Buffer.from(`\ufeff["é😀"]\r\n`, "utf16le"), `["é😀"]`],
    [Buffer.from(`\ufeff["é😀"]`, "utf16le").swap16(), `["é😀"]`],
    ["[".repeat(256) + "1" + "]".repeat(256), "[".repeat(256) + "1" + "]".repeat(256)],
  ])("%s", (text, canonical) => expect(again(text)).toBe(canonical));

  test.each([
    ["", "unexpected end of the text at line 1 column 1"],
    [`{"a": "b`, "unexpected end of the text at line 1 column 9"],
    [`{\n "é": tru}`, "expected a value at line 2 column 7"],
    ["[\r\n1,\r2 3]", "expected ',' or ']' at line 3 column 3"],
    ["[1 2]", "expected ',' or ']' at line 1 column 4"],
    [`{"a":1]`, "expected ',' or '}' at line 1 column 7"],
    ["{a:1}", "expected a key in double quotes at line 1 column 2"],
    [`{"a" 1}`, "expected ':' at line 1 column 6"],
    ["[1,]", "trailing comma at line 1 column 3"],
    ["[1] // one", "a comment, which only the format 'jsonc' allows, at line 1 column 5"],
    ["1\0", "trailing characters at line 1 column 2"],
    ["01", "invalid number at line 1 column 1"],
    ["[1.]", "invalid number at line 1 column 4"],
    ["-Infinity", "invalid number at line 1 column 1"],
    ["1e999", "number out of range at line 1 column 1"],
    [`"a\nb"`, "control character in a string at line 1 column 3"],
    [`"\\x"`, "invalid escape at line 1 column 2"],
    [`"\\ud800"`, "lone surrogate in an escape at line 1 column 2"],
    [`"é\udce9"`, "a byte that is not UTF-8 at line 1 column 3"],
    ["[".repeat(100_000), "nested too deeply at line 1 column 257"],
  ])("refuses %.20j", (text, problem) => {
    expect(failureOf(() => decode("json", text)).message).toBe(`invalid JSON: ${problem}`);
  });

  test("takes comments and trailing commas as jsonc", () => {
    expect(again(`// a\n{ /* b */ "c": ["//", 2,], } // d`, "JSONC")).toBe(`{"c":["//",2]}`);
    expect(decode("jsonc", "// a\r1")).toBe(1);
    expect(decode("jsonc", "/**/")).toBe(undefined);
    expect(failureOf(() => decode("jsonc", "1 /*/")).message).toContain("unfinished comment");
    expect(failureOf(() => decode("jsonc", "[,]")).message).toContain("expected a value");
  });
});

test("both agree with JavaScript on random documents, and on damaged ones", () => {
  let seed = 1;
  const below = (limit) => (seed = (seed * 48271) % 0x7fffffff) % limit;
  const listOf = (limit, make) => Array.from({ length: 1 + below(limit) }, make);
  const text = () => listOf(below(4) ? 3 : 40, () => [...`ab7 "\\\n\x01é€😀`][below(11)]).join("");
  const scalars = [text, () => below(2000) - 1000, () => below(1e9) / 7e3, () => below(2) === 0];
  const value = (depth) => {
    const kind = below(depth > 0 ? 7 : 4);
    if (kind < 4) return scalars[kind]();
    const items = listOf(below(30) ? 5 : 150, () => value(depth - 1));
    return kind === 4 ? items : Object.fromEntries(items.map((item) => [text(), item]));
  };
  const accepts = (parse) => {
    try {
      return (parse(), true);
    } catch {
      return false;
    }
  };
  for (let round = 0; round < 400; round++) {
    const original = [value(3)];
    const source = JSON.stringify(original, null, below(3));
    expect(decode("json", source).toJS()).toEqual(original);
    expect(JSON.parse(again(source))).toEqual(original);

    const damaged = [...source].toSpliced(below(source.length), below(2), `,:]}"\\0.-`[below(9)]);
    expect(accepts(() => decode("json", damaged.join("")))).toBe(
      accepts(() => JSON.parse(damaged.join(""))),
    );
  }
});

test("many keys come out in order", () => {
  const keys = Array.from({ length: 3000 }, (_, index) => `key${(index * 7919) % 10007}`);
  const text = encode("json", Object.fromEntries(keys.map((key) => [key, 1])));
  expect(Object.keys(JSON.parse(text))).toEqual(keys.sort());
});

test.each([
  ["encode('yaml', 1)", "no format 'yaml' here; yaml and toml need --lune"],
  ["decode('json', {})", "string or buffer expected, got table"],
  ["hash('md5', '')", "serde.hash needs --lune"],
])("%s says what is wrong", (call, message) => {
  expect(failureOf(() => vm.run(`${SERDE} serde.${call}`)).message).toContain(message);
});

onEveryTier("JSON", (create) => {
  test("makes tables that work as any others", async () => {
    const source = `${SERDE} local sum = 0
      for _ = 1, 5 do
        local list = serde.decode("json", '[{"x":1,"y":2},{"x":3,"y":null},{"7":1,"x":4}]')
        table.insert(list, { x = 5 })
        for _, item in list do item.z = item.x sum += item.z + (item.y or 0) end
        sum += #serde.encode("json", list)
      end
      return sum`;
    expect((await create()).run(source)).toBe(5 * (15 + 69));
  });
});

describe("the limits", () => {
  /** Forty tables that are a terabyte of text. */
  const BOMB = `${SERDE} local t = { 1 } for _ = 1, 40 do t = { t, t } end`;
  const LONG = `${SERDE} local text = "[" .. string.rep("[],", 1e6) .. "1]"`;
  const limited = (limits, source) => failureOf(() => Luau.createSync({ limits }).run(source));

  test.each([{ steps: 10_000 }, { timeMs: 5 }])("%j ends encode, past pcall", (limits) => {
    expect(limited(limits, `${BOMB} pcall(serde.encode, "json", t)`).kind).toBe("timeout");
  });

  test.each([{ steps: 10_000 }, { timeMs: 1 }])("%j ends decode, past pcall", (limits) => {
    const fresh = Luau.createSync();
    const parse = fresh.run(`${LONG} return function() pcall(serde.decode, "json", text) end`);
    expect(failureOf(() => fresh.run(parse, { limits })).kind).toBe("timeout");
    expect(fresh.stats().heapBytes).toBeLessThan(30e6);
  });

  test("memory bounds both", () => {
    const limits = { memoryBytes: 10e6 };
    expect(limited(limits, `${BOMB} serde.encode("json", t)`).kind).toBe("memory");
    expect(limited(limits, `${LONG} serde.decode("json", text)`).kind).toBe("memory");
  });

  test("eight bytes of text are a step", () => {
    const stepsOf = (action) => -vm.stats().steps + (action(), vm.stats().steps);
    const text = "x".repeat(80_000);
    expect(stepsOf(() => encode("json", text))).toBeCloseTo(10_000, -1);
    expect(stepsOf(() => decode("json", `"${text}"`))).toBeCloseTo(10_000, -1);
  });
});
