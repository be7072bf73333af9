import { describe, expect, test } from "vitest";
import {
  decode,
  EmbeddedCompileError,
  encode,
  Op,
  ProtoFlag,
  TypeHint,
} from "../../src/decoder/index.ts";
import {
  abc,
  chunkWith,
  fileWith,
  fixture,
  FIXTURE_NAMES,
  proto,
  refusal,
  RETURN,
  utf8,
} from "./support.ts";

describe("upstream's files", () => {
  test.each([
    [3, 0],
    [4, 1],
    [5, 1],
    [6, 3],
    [9, 3],
    [14, 3],
  ])(
    "version %i has type information %i, and the same functions as the source",
    (version, typesVersion) => {
      const chunk = decode(fixture(`arena.v${version}.luauc`));
      expect(chunk).toMatchObject({ version, typesVersion, main: chunk.protos.length - 1 });
      const source = new TextDecoder().decode(fixture("arena.luau")).split("\n");
      const named = chunk.protos.filter(({ name }) => name !== undefined);
      expect(named.length).toBeGreaterThan(2);
      for (const { name, lineDefined, lines } of named) {
        expect(source[lineDefined - 1]).toContain(new TextDecoder().decode(chunk.strings[name]));
        expect(source[lines.at(-1) - 1]).toMatch(/\b(end|return)\b/);
      }
    },
  );

  test.each(FIXTURE_NAMES)("%s survives encoding", (name) => {
    const chunk = decode(fixture(name));
    expect(decode(encode(chunk))).toEqual(chunk);
  });

  test.each([3, 4, 5, 6, 9])("version %i is written back byte for byte", (version) => {
    const bytes = fixture(`arena.v${version}.luauc`);
    expect(encode(decode(bytes))).toEqual(bytes);
  });

  test("a chunk keeps nothing of the caller's buffer", () => {
    const bytes = fixture("arena.v14.luauc");
    const buffer = Buffer.concat([Buffer.from("abc"), bytes]);
    const chunk = decode(buffer.subarray(3));
    buffer.fill(0);
    expect(chunk).toEqual(decode(bytes));
  });

  test.each(["\n", "\r\n"])("a final %j is ignored", (ending) => {
    expect(decode(Uint8Array.of(...fileWith(), ...utf8(ending)))).toEqual(chunkWith());
  });
});

describe("every version", () => {
  const layouts = [[3, 0]];
  for (let version = 4; version <= 14; version++)
    layouts.push([version, 1], [version, 2], [version, 3]);

  test.each(layouts)("%i with type information %i", (version, typesVersion) => {
    const range = { register: 1, startPc: 1, endPc: 3 };
    const locals = typesVersion > 1 ? [{ ...range, type: TypeHint.Vector }] : [];
    const chunk = chunkWith(
      {
        parameterCount: 1,
        flags: version > 3 ? ProtoFlag.Inlinable | ProtoFlag.NativeModule : 0,
        code: [Op.Nop, Op.Nop, Op.Nop, RETURN],
        name: 0,
        lines: Int32Array.of(300, 45, 100_000, 1),
        types:
          typesVersion > 0 ? { parameters: [TypeHint.Number], upvalues: [], locals } : undefined,
        debug: { locals: [{ ...range, name: 0 }], upvalues: [] },
      },
      { version, typesVersion },
    );
    expect(decode(encode(chunk))).toEqual(chunk);
  });

  test("every kind of plain constant", () => {
    const constants = [
      { kind: "string", string: 0 },
      { kind: "nil" },
      { kind: "boolean", value: true },
      { kind: "vector", x: 1, y: -0, z: 0.25 },
      ...[-0, NaN, -Infinity, 0.1].map((value) => ({ kind: "number", value })),
      ...[0n, -1n, 128n, 2n ** 63n - 1n, -(2n ** 63n)].map((value) => ({ kind: "integer", value })),
      {
        kind: "table",
        fields: [
          { key: 0, value: 1 },
          { key: 0, value: undefined },
        ],
      },
      { kind: "import", path: [0, 0, 0] },
    ];
    expect(decode(fileWith({ constants })).protos[1].constants).toEqual(constants);
  });
});

/** A file of one function, `return`, spelled out so that any part can be replaced. */
function spelled(replaced = {}) {
  const parts = {
    header: [3, 0, 0, 0, 0],
    types: [0],
    code: [1, Op.Return, 0, 1, 0],
    constants: [0],
    children: [0],
    lineAndName: [1, 0],
    lines: [0],
    debug: [0],
    feedback: [0],
    appended: [],
  };
  const body = Object.entries(parts).flatMap(([name, bytes]) => replaced[name] ?? bytes);
  const { strings = [0], userdata = [0], size = body.length, main = 0 } = replaced;
  return Uint8Array.of(14, 3, ...strings, ...userdata, 1, size, ...body, main);
}

describe("the container", () => {
  test("skips userdata names, feedback slots and fields appended to a function", () => {
    const bytes = spelled({
      strings: [1, 1, 65],
      userdata: [1, 1, 0],
      feedback: [1, 0, 0],
      appended: [7, 7],
    });
    expect(decode(bytes).protos).toEqual([proto({ registerCount: 3 })]);
  });

  test("version 0 carries a compile error", () => {
    const message = ":1: Incomplete statement near 'é'";
    const run = () => decode(Uint8Array.of(0, ...utf8(message)));
    expect(run).toThrow(EmbeddedCompileError);
    expect(run).toThrow(new EmbeddedCompileError(message));
  });

  test("an error has the offset of the field at fault", () => {
    const error = refusal(spelled({ constants: [1, 11] }));
    expect(error.offset).toBe(18);
    expect(error.message).toBe("double-precision vector constants are not supported (at byte 18)");
  });

  const HUGE = [0xff, 0xff, 0xff, 0xff, 0x0f];
  test.each([
    ["the file ends in the version", []],
    ["no message follows", [0]],
    ["no message follows", [0, 0, 0, 0]],
    ["unsupported bytecode version 2: expected 3 to 14", [2, 0]],
    ["unsupported bytecode version 15", [15, 3]],
    ["version 100: Luau's experimental classes", [100, 3]],
    ["unsupported type information version 0", [6, 0]],
    ["unsupported type information version 4", [6, 4]],
    ["the string count is 4294967295", spelled({ strings: HUGE })],
    ["a string's length is 4294967295", spelled({ strings: [1, ...HUGE] })],
    ["does not fit in 32 bits", spelled({ strings: [0xff, 0xff, 0xff, 0xff, 0x1f] })],
    ["does not fit in 32 bits", spelled({ strings: [0x80, 0x80, 0x80, 0x80, 0x80, 0] })],
    ["a userdata type's name refers to string 1", spelled({ userdata: [1, 1, 0] })],
    ["the function count is 4294967295", [3, 0, ...HUGE]],
    ["longer than its stated size", spelled({ size: 4 })],
    ["a function's size is 100", spelled({ size: 100 })],
    ["4 parameters but 3 registers", spelled({ header: [3, 4, 0, 0, 0] })],
    ["vararg mark must be 0 or 1", spelled({ header: [3, 0, 0, 2, 0] })],
    ["the main function has upvalues", spelled({ header: [3, 0, 1, 0, 0] })],
    ["the main function, 1, does not exist", spelled({ main: 1 })],
    ["function 0 has no code", spelled({ code: [0] })],
    ["code is 4294967295", spelled({ code: HUGE })],
    ["the constant count is 4294967295", spelled({ constants: HUGE })],
    ["class shape constant: Luau's experimental classes", spelled({ constants: [1, 10] })],
    ["unknown kind of constant 12", spelled({ constants: [1, 12] })],
    ["boolean constant must be 0 or 1", spelled({ constants: [1, 1, 2] })],
    ["does not fit in 64 bits", spelled({ constants: [1, 9, 0, ...Array(9).fill(0xff), 2] })],
    ["a string constant has no string", spelled({ constants: [1, 3, 0] })],
    ["refers to string 1, but the file has 0", spelled({ constants: [1, 3, 1] })],
    ["an import has no names", spelled({ constants: [1, 4, 0, 0, 0, 0] })],
    ["function 0, which does not come before it", spelled({ constants: [1, 6, 0] })],
    ["a child of function 0 refers to function 0", spelled({ children: [1, 0] })],
    ["a function's name refers to string 1", spelled({ lineAndName: [1, 1] })],
    ["line span of 2^32", spelled({ lines: [1, 32, 0, 1, 0, 0, 0] })],
    ["a local is in R3", spelled({ debug: [1, 1, 0, 0, 1, 3, 0] })],
    ["range, 0 to 2, is not within", spelled({ debug: [1, 1, 0, 0, 2, 0, 0] })],
    ["range, 1 to 0, is not within", spelled({ debug: [1, 1, 0, 1, 0, 0, 0] })],
    ["1 names for 0 upvalues", spelled({ debug: [1, 0, 1, 0] })],
    ["does not have its stated size", spelled({ types: [4, 0, 0, 0, 0] })],
    ["a signature of 3 bytes for 0 parameters", spelled({ types: [6, 3, 0, 0, 5, 1, 2] })],
    ["not a function type", spelled({ types: [5, 2, 0, 0, 4, 0] })],
    ["1 types for 0 parameters", spelled({ types: [5, 2, 0, 0, 5, 1] })],
    ["1 types for 0 upvalues", spelled({ types: [4, 0, 1, 0, 2] })],
    ["a local is in R9", spelled({ types: [7, 0, 0, 1, 2, 9, 0, 1] })],
    ["unknown kind of feedback slot 1", spelled({ feedback: [1, 1, 0] })],
    ["2 stray bytes", [...spelled(), 14, 3]],
  ])("refuses: %s", (cause, bytes) => {
    expect(refusal(Uint8Array.from(bytes)).message).toContain(cause);
  });

  const string = { kind: "string", string: 0 };
  const template = (key, value) => ({ kind: "table", fields: [{ key, value }] });
  test.each([
    ["an import's name, K1, is not an earlier", [{ kind: "import", path: [1] }, string]],
    [
      "an import's name, K1, is not an earlier",
      [string, { kind: "nil" }, { kind: "import", path: [0, 1] }],
    ],
    ["key, K0, is not an earlier string", [{ kind: "number", value: 1 }, template(0)]],
    ["key, K1, is not an earlier string", [template(1), string]],
    ["value, K1, is not an earlier", [string, template(0, 1)]],
    ["value, K1, is not an earlier", [string, template(0), template(0, 1)]],
    ["value, K-2, is not an earlier", [string, template(0, -2)]],
  ])("refuses: %s", (cause, constants) => {
    expect(refusal(fileWith({ constants })).message).toContain(cause);
  });

  test("each CALLFB is written with a feedback slot", () => {
    // The first AUX word looks like a CALLFB, and must not be taken for one.
    const code = [
      abc(Op.NewTable),
      Op.CallWithFeedback,
      abc(Op.CallWithFeedback, 0, 1, 1),
      0,
      RETURN,
    ];
    expect([...fileWith({ code }).subarray(-4, -1)]).toEqual([1, 0, 2]);
  });
});
