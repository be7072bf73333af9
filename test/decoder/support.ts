import { readFileSync } from "node:fs";
import { BytecodeError, decode, encode, Op } from "../../src/decoder/index.ts";
import { PROGRAM_FILES } from "../support/programs.ts";

export const FIXTURE_NAMES = Object.keys(PROGRAM_FILES).filter((name) => name.endsWith(".luauc"));

export const fixture = (name) => new Uint8Array(readFileSync(PROGRAM_FILES[name]));
export const utf8 = (text) => new TextEncoder().encode(text);

export const abc = (op, a = 0, b = 0, c = 0) => (op | (a << 8) | (b << 16) | (c << 24)) >>> 0;
export const ad = (op, a, d) => (op | (a << 8) | (d << 16)) >>> 0;
export const jumpWide = (e) => (Op.JumpWide | (e << 8)) >>> 0;
export const RETURN = abc(Op.Return, 0, 1);

/** Indices into the constants of `chunkWith`'s main function. */
export const K = { string: 0, number: 1, import: 2, table: 3, closure: 4 };

export function proto({ code = [RETURN], ...fields } = {}) {
  return {
    registerCount: 8,
    parameterCount: 0,
    upvalueCount: 0,
    isVararg: false,
    flags: 0,
    code: Uint32Array.from(code),
    constants: [],
    children: [],
    lineDefined: 1,
    name: undefined,
    lines: undefined,
    types: undefined,
    debug: undefined,
    ...fields,
  };
}

/** A main function with a constant of each structural kind, and a child with one upvalue. */
export function chunkWith(mainFields = {}, chunkFields = {}) {
  const constants = [
    { kind: "string", string: 0 },
    { kind: "number", value: 1.5 },
    { kind: "import", path: [K.string] },
    { kind: "table", fields: [{ key: K.string, value: undefined }] },
    { kind: "closure", proto: 0 },
  ];
  return {
    version: 14,
    typesVersion: 3,
    strings: [utf8("name")],
    protos: [proto({ upvalueCount: 1 }), proto({ constants, children: [0], ...mainFields })],
    main: 1,
    ...chunkFields,
  };
}

export const fileWith = (mainFields, chunkFields) => encode(chunkWith(mainFields, chunkFields));

/** The BytecodeError that the bytes earn. Any other outcome fails the test. */
export function refusal(bytes) {
  try {
    decode(bytes);
  } catch (error) {
    if (error instanceof BytecodeError) return error;
    throw error;
  }
  throw new Error("the file was accepted");
}
