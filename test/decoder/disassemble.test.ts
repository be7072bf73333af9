import { expect, test } from "vitest";
import {
  AUX_FLAG,
  BuiltinId,
  CaptureKind,
  decode,
  disassemble,
  Op,
  packImport,
  ProtoFlag,
  readInstructions,
  TYPE_HINT_OPTIONAL,
  TypeHint,
} from "../../src/decoder/index.ts";
import { abc, ad, fileWith, fixture, FIXTURE_NAMES, K, utf8 } from "./support.ts";

const list = (mainFields, chunkFields) => disassemble(decode(fileWith(mainFields, chunkFields)));

test("a listing", () => {
  const code = [
    abc(Op.PrepareVarargs, 1),
    abc(Op.LoadBoolean, 1, 1),
    ad(Op.JumpIfString, 0, 4),
    AUX_FLAG + K.string,
    abc(Op.NewClosure, 1),
    abc(Op.Capture, CaptureKind.Reference, 0),
    ad(Op.JumpBack, 0, -6),
    abc(Op.FastCall1, BuiltinId.MathAbs, 0, 2),
    ad(Op.GetImport, 2, K.import),
    packImport([K.string]),
    abc(Op.Call, 2, 2, 0),
    abc(Op.CloseUpvalues, 0),
    abc(Op.Return, 2, 0),
  ];
  expect(
    list({
      code,
      parameterCount: 1,
      isVararg: true,
      flags: ProtoFlag.NativeModule | ProtoFlag.NativeCold,
      lines: Int32Array.from(code, (_, pc) => 1 + (pc >> 2)),
      types: { parameters: [TypeHint.Number | TYPE_HINT_OPTIONAL], upvalues: [], locals: [] },
      debug: { locals: [{ name: 0, register: 0, startPc: 1, endPc: 12 }], upvalues: [] },
    }),
  ).toMatchInlineSnapshot(`
    "bytecode version 14, type information 3

    function 0 (unnamed), line 1
      parameters 0, registers 8, upvalues 1
       pc  line       instruction
        0     -       RETURN         R0 0

    function 1 (main), line 1
      parameters 1 and varargs, registers 8, upvalues 0
      flags: native module, cold
      parameter types: number?
      local name: R0, pc 1 to 12
      K0 = "name"
      K1 = 1.5
      K2 = name
      K3 = {name}
      K4 = function 0 (unnamed)
       pc  line       instruction
        0     1       PREPVARARGS    1
        1     1   L0: LOADB          R1 true
        2     1       JUMPXEQKS      R0 L1 K0 not     ; "name"
        4     2       NEWCLOSURE     R1 P0            ; function 0 (unnamed)
        5     2       CAPTURE        reference R0
        6     2       JUMPBACK       L0
        7     2   L1: FASTCALL1      2 R0 L2          ; MathAbs
        8     3       GETIMPORT      R2 K2            ; name
       10     3   L2: CALL           R2 1 *
       11     3       CLOSEUPVALS    R0
       12     4       RETURN         R2 *
    "
  `);
});

test("strings and names are escaped", () => {
  const listing = list({}, { strings: [Uint8Array.of(...utf8('a"\\\n\x1b[2J'), 0xff)] });
  expect(listing).toContain(String.raw`K0 = "a\"\\\n\x1b[2J\xff"`);
  expect(listing).not.toMatch(/[^\n -~]/);
});

test("a long string is cut short", () => {
  const listing = list({}, { strings: [utf8("x".repeat(5000))] });
  expect(listing).toContain(`K0 = "${"x".repeat(80)}"... (5000 bytes)`);
});

test.each([
  ["-0", { kind: "number", value: -0 }],
  ["-inf", { kind: "number", value: -Infinity }],
  ["nan", { kind: "number", value: NaN }],
  ["-5i", { kind: "integer", value: -5n }],
  ["vector(1, 0.5, -2)", { kind: "vector", x: 1, y: 0.5, z: -2 }],
])("the constant %s", (text, constant) => {
  expect(list({ constants: [constant] })).toContain(`K0 = ${text}\n`);
});

test.each(FIXTURE_NAMES)("%s has a row for each instruction", (name) => {
  const chunk = decode(fixture(name));
  const listing = disassemble(chunk);
  const instructions = chunk.protos.flatMap(({ code }) => readInstructions(code));
  expect(listing.match(/^ +\d+ +\d+ +(L\d+: )?[A-Z]+/gm)).toHaveLength(instructions.length);
  expect(listing).not.toContain("undefined");
});
