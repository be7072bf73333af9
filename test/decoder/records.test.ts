import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compile } from "../../src/compiler/index.ts";
import { decode, disassemble, encode, MAX_RECORD_FIELDS, Op } from "../../src/decoder/index.ts";
import { PROGRAM_FILES } from "../support/programs.ts";
import { abc, ad, fileWith, fixture, refusal, RETURN, utf8 } from "./support.ts";

const MARK = utf8("\0: bytecode with records needs luau-jit\0");
const FIXTURE = fixture("orchard.records1.luauc");
const NEWSHAPE = [abc(Op.NewRecordShape, 0), 0];
const NAMES = Array.from({ length: MAX_RECORD_FIELDS + 1 }, (_, index) => `f${index}`);

function file({ code = NEWSHAPE, version = 9, ...changes } = {}) {
  const constants = [{ kind: "record", name: 0, isPositional: true, fields: [1], ...changes }];
  const strings = ["$Point", "x", "x", ...NAMES].map(utf8);
  return fileWith({ code: [...code, RETURN], constants }, { version, strings });
}

test("a file with records begins as upstream's record of a failed compilation", () => {
  const compiled = compile(readFileSync(PROGRAM_FILES["orchard.luau"]));
  for (const bytes of [FIXTURE, compiled]) {
    expect([...bytes.subarray(0, MARK.length + 2)]).toEqual([...MARK, 1, 9]);
  }
  expect(encode(decode(FIXTURE))).toEqual(FIXTURE);
});

test("a program that only uses records is standard bytecode", () => {
  expect(compile(`local p = require("./m").Person { name = "Bob" } return p:greet()`)[0]).toBe(9);
});

test("a listing spells out each declaration", () => {
  const listing = disassemble(decode(FIXTURE));
  expect(listing).toMatch(/^bytecode version 9, type information 3, with records$/m);
  expect(listing).toContain(`K0 = record "$Point" (x, y)`);
  expect(listing).toContain(`K1 = record "$Tree" {kind, at, fruit}`);
  expect(listing).toMatch(/NEWSHAPE +R1 K1$/m);
});

test("accepts as many fields as the limit", () => {
  const fields = NAMES.slice(1).map((_, index) => 3 + index);
  expect(decode(file({ fields })).protos[1].constants[0].fields).toEqual(fields);
});

test.each([
  ["unknown kind of constant 255", file().subarray(MARK.length + 1)],
  ["NEWSHAPE needs a constant of kind record", fileWith({ code: [...NEWSHAPE, RETURN] })],
  ["unsupported revision 2 of records", file().with(MARK.length, 2)],
  ["records need bytecode version 9, not 14", file({ version: 14 })],
  ["a record's name does not begin with '$'", file({ name: 1 })],
  ["a record's name is missing", file({ name: undefined })],
  ["a record's field refers to string 1000", file({ fields: [999] })],
  ["a record has two fields of one name", file({ fields: [1, 2] })],
  ["more than 128 fields", file({ fields: NAMES.map((_, index) => 3 + index) })],
  ["LOADK needs a plain value", file({ code: [ad(Op.LoadConstant, 0, 0)] })],
  ["DUPTABLE needs a constant of kind table", file({ code: [ad(Op.CopyTable, 0, 0)] })],
])("refuses: %s", (cause, bytes) => {
  expect(refusal(bytes).message).toContain(cause);
});

test("a file cut anywhere after its mark is refused as truncated", () => {
  for (let length = MARK.length; length < FIXTURE.length; length++) {
    expect(refusal(FIXTURE.subarray(0, length)).message).toMatch(/^truncated/);
  }
});
