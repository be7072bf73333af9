import type { Constant } from "./chunk.ts";
import { CLASSES_REFUSAL, Since } from "./format.ts";
import { Op } from "../abi/op.ts";

/** What an operand means. The verifier, the disassembler and the loader all work from this. */
export type OperandRole =
  | "register"
  /** Two registers, in the lowest and second lowest byte. */
  | "registerPair"
  | "constant"
  | "upvalue"
  /** An index into the proto's children. */
  | "child"
  | "builtin"
  /** A register or an upvalue, as the capture kind says. */
  | "captured"
  /** Words to move, counted from the word after the instruction's first. */
  | "jump"
  /** Counted like a jump; lands on the call that a fast call stands for. */
  | "skip"
  | "immediate"
  /** The low 24 bits hold the operand and the top bit inverts the comparison. */
  | "negatableImmediate"
  | "negatableConstant";

/**
 * A, B and C are the three bytes after the opcode; D is B and C as one signed number, and E all
 * three. AUX is a second word. A field that is not listed is ignored.
 */
export type OperandField = "a" | "b" | "c" | "d" | "e" | "aux";

export type Operands = { readonly [field in OperandField]?: OperandRole };

export interface OpcodeInfo extends Operands {
  readonly mnemonic: string;
  /** What its constant operand must be. Without it, any plain value will do. */
  readonly constant?: Constant["kind"];
  /** The first bytecode version that may hold it. */
  readonly since?: number;
  /** The instruction that had this number in the earliest compilers of version 3. */
  readonly formerly?: string;
  /** Why no file may hold it. */
  readonly refusal?: string;
}

type Traits = Omit<OpcodeInfo, "mnemonic">;

const RUNTIME_ONLY: Traits = { refusal: "only a running VM creates it, never a compiler" };
const CLASSES_ONLY: Traits = { refusal: CLASSES_REFUSAL };
const NAMED: Traits = { aux: "constant", constant: "string" };

const THREE_REGISTERS: Operands = { a: "register", b: "register", c: "register" };
const REGISTER_AND_CONSTANT: Operands = { a: "register", b: "register", c: "constant" };
const REGISTER_AND_NUMBER: Traits = { ...REGISTER_AND_CONSTANT, constant: "number" };
const NUMBER_AND_REGISTER: Traits = {
  a: "register",
  b: "constant",
  c: "register",
  constant: "number",
};
const COMPARE_AND_JUMP: Operands = { a: "register", d: "jump", aux: "register" };

export const OPCODES = withOneShape({
  [Op.Nop]: { mnemonic: "NOP" },
  [Op.Break]: { mnemonic: "BREAK", ...RUNTIME_ONLY },
  [Op.LoadNil]: { mnemonic: "LOADNIL", a: "register" },
  [Op.LoadBoolean]: { mnemonic: "LOADB", a: "register", b: "immediate", c: "jump" },
  [Op.LoadNumber]: { mnemonic: "LOADN", a: "register", d: "immediate" },
  [Op.LoadConstant]: { mnemonic: "LOADK", a: "register", d: "constant" },
  [Op.Move]: { mnemonic: "MOVE", a: "register", b: "register" },
  [Op.GetGlobal]: { mnemonic: "GETGLOBAL", a: "register", ...NAMED },
  [Op.SetGlobal]: { mnemonic: "SETGLOBAL", a: "register", ...NAMED },
  [Op.GetUpvalue]: { mnemonic: "GETUPVAL", a: "register", b: "upvalue" },
  [Op.SetUpvalue]: { mnemonic: "SETUPVAL", a: "register", b: "upvalue" },
  [Op.CloseUpvalues]: { mnemonic: "CLOSEUPVALS", a: "register" },
  [Op.GetImport]: {
    mnemonic: "GETIMPORT",
    a: "register",
    d: "constant",
    aux: "immediate",
    constant: "import",
  },
  [Op.GetTable]: { mnemonic: "GETTABLE", ...THREE_REGISTERS },
  [Op.SetTable]: { mnemonic: "SETTABLE", ...THREE_REGISTERS },
  [Op.GetField]: { mnemonic: "GETTABLEKS", a: "register", b: "register", ...NAMED },
  [Op.SetField]: { mnemonic: "SETTABLEKS", a: "register", b: "register", ...NAMED },
  [Op.GetElement]: { mnemonic: "GETTABLEN", a: "register", b: "register", c: "immediate" },
  [Op.SetElement]: { mnemonic: "SETTABLEN", a: "register", b: "register", c: "immediate" },
  [Op.NewClosure]: { mnemonic: "NEWCLOSURE", a: "register", d: "child" },
  [Op.NameCall]: { mnemonic: "NAMECALL", a: "register", b: "register", ...NAMED },
  [Op.Call]: { mnemonic: "CALL", a: "register", b: "immediate", c: "immediate" },
  [Op.Return]: { mnemonic: "RETURN", a: "register", b: "immediate" },
  [Op.Jump]: { mnemonic: "JUMP", d: "jump" },
  [Op.JumpBack]: { mnemonic: "JUMPBACK", d: "jump" },
  [Op.JumpIf]: { mnemonic: "JUMPIF", a: "register", d: "jump" },
  [Op.JumpIfNot]: { mnemonic: "JUMPIFNOT", a: "register", d: "jump" },
  [Op.JumpIfEqual]: { mnemonic: "JUMPIFEQ", ...COMPARE_AND_JUMP },
  [Op.JumpIfLessEqual]: { mnemonic: "JUMPIFLE", ...COMPARE_AND_JUMP },
  [Op.JumpIfLess]: { mnemonic: "JUMPIFLT", ...COMPARE_AND_JUMP },
  [Op.JumpIfNotEqual]: { mnemonic: "JUMPIFNOTEQ", ...COMPARE_AND_JUMP },
  [Op.JumpIfNotLessEqual]: { mnemonic: "JUMPIFNOTLE", ...COMPARE_AND_JUMP },
  [Op.JumpIfNotLess]: { mnemonic: "JUMPIFNOTLT", ...COMPARE_AND_JUMP },
  [Op.Add]: { mnemonic: "ADD", ...THREE_REGISTERS },
  [Op.Subtract]: { mnemonic: "SUB", ...THREE_REGISTERS },
  [Op.Multiply]: { mnemonic: "MUL", ...THREE_REGISTERS },
  [Op.Divide]: { mnemonic: "DIV", ...THREE_REGISTERS },
  [Op.Modulo]: { mnemonic: "MOD", ...THREE_REGISTERS },
  [Op.Power]: { mnemonic: "POW", ...THREE_REGISTERS },
  [Op.AddConstant]: { mnemonic: "ADDK", ...REGISTER_AND_NUMBER },
  [Op.SubtractConstant]: { mnemonic: "SUBK", ...REGISTER_AND_NUMBER },
  [Op.MultiplyConstant]: { mnemonic: "MULK", ...REGISTER_AND_NUMBER },
  [Op.DivideConstant]: { mnemonic: "DIVK", ...REGISTER_AND_NUMBER },
  [Op.ModuloConstant]: { mnemonic: "MODK", ...REGISTER_AND_NUMBER },
  [Op.PowerConstant]: { mnemonic: "POWK", ...REGISTER_AND_NUMBER },
  [Op.And]: { mnemonic: "AND", ...THREE_REGISTERS },
  [Op.Or]: { mnemonic: "OR", ...THREE_REGISTERS },
  [Op.AndConstant]: { mnemonic: "ANDK", ...REGISTER_AND_CONSTANT },
  [Op.OrConstant]: { mnemonic: "ORK", ...REGISTER_AND_CONSTANT },
  [Op.Concat]: { mnemonic: "CONCAT", ...THREE_REGISTERS },
  [Op.Not]: { mnemonic: "NOT", a: "register", b: "register" },
  [Op.Negate]: { mnemonic: "MINUS", a: "register", b: "register" },
  [Op.Length]: { mnemonic: "LENGTH", a: "register", b: "register" },
  [Op.NewTable]: { mnemonic: "NEWTABLE", a: "register", b: "immediate", aux: "immediate" },
  [Op.CopyTable]: { mnemonic: "DUPTABLE", a: "register", d: "constant", constant: "table" },
  [Op.SetList]: {
    mnemonic: "SETLIST",
    a: "register",
    b: "register",
    c: "immediate",
    aux: "immediate",
  },
  [Op.ForNumberPrepare]: { mnemonic: "FORNPREP", a: "register", d: "jump" },
  [Op.ForNumberLoop]: { mnemonic: "FORNLOOP", a: "register", d: "jump" },
  [Op.ForEachLoop]: { mnemonic: "FORGLOOP", a: "register", d: "jump", aux: "immediate" },
  [Op.ForEachPrepareIpairs]: { mnemonic: "FORGPREP_INEXT", a: "register", d: "jump" },
  [Op.FastCall3]: {
    mnemonic: "FASTCALL3",
    a: "builtin",
    b: "register",
    c: "skip",
    aux: "registerPair",
    since: Since.FastCall3,
    formerly: "FORGLOOP_INEXT",
  },
  [Op.ForEachPreparePairs]: { mnemonic: "FORGPREP_NEXT", a: "register", d: "jump" },
  [Op.NativeCall]: { mnemonic: "NATIVECALL", ...RUNTIME_ONLY, formerly: "FORGLOOP_NEXT" },
  [Op.GetVarargs]: { mnemonic: "GETVARARGS", a: "register", b: "immediate" },
  [Op.CopyClosure]: { mnemonic: "DUPCLOSURE", a: "register", d: "constant", constant: "closure" },
  [Op.PrepareVarargs]: { mnemonic: "PREPVARARGS", a: "immediate" },
  [Op.LoadConstantWide]: { mnemonic: "LOADKX", a: "register", aux: "constant" },
  [Op.JumpWide]: { mnemonic: "JUMPX", e: "jump" },
  [Op.FastCall]: { mnemonic: "FASTCALL", a: "builtin", c: "skip" },
  [Op.Coverage]: { mnemonic: "COVERAGE", e: "immediate" },
  [Op.Capture]: { mnemonic: "CAPTURE", a: "immediate", b: "captured" },
  [Op.ConstantSubtract]: {
    mnemonic: "SUBRK",
    ...NUMBER_AND_REGISTER,
    since: Since.ConstantOnTheLeft,
    formerly: "JUMPIFEQK",
  },
  [Op.ConstantDivide]: {
    mnemonic: "DIVRK",
    ...NUMBER_AND_REGISTER,
    since: Since.ConstantOnTheLeft,
    formerly: "JUMPIFNOTEQK",
  },
  [Op.FastCall1]: { mnemonic: "FASTCALL1", a: "builtin", b: "register", c: "skip" },
  [Op.FastCall2]: {
    mnemonic: "FASTCALL2",
    a: "builtin",
    b: "register",
    c: "skip",
    aux: "register",
  },
  [Op.FastCall2Constant]: {
    mnemonic: "FASTCALL2K",
    a: "builtin",
    b: "register",
    c: "skip",
    aux: "constant",
  },
  [Op.ForEachPrepare]: { mnemonic: "FORGPREP", a: "register", d: "jump" },
  [Op.JumpIfNil]: { mnemonic: "JUMPXEQKNIL", a: "register", d: "jump", aux: "negatableImmediate" },
  [Op.JumpIfBoolean]: {
    mnemonic: "JUMPXEQKB",
    a: "register",
    d: "jump",
    aux: "negatableImmediate",
  },
  [Op.JumpIfNumber]: {
    mnemonic: "JUMPXEQKN",
    a: "register",
    d: "jump",
    aux: "negatableConstant",
    constant: "number",
  },
  [Op.JumpIfString]: {
    mnemonic: "JUMPXEQKS",
    a: "register",
    d: "jump",
    aux: "negatableConstant",
    constant: "string",
  },
  [Op.FloorDivide]: { mnemonic: "IDIV", ...THREE_REGISTERS },
  [Op.FloorDivideConstant]: { mnemonic: "IDIVK", ...REGISTER_AND_NUMBER },
  [Op.GetUserdataField]: {
    mnemonic: "GETUDATAKS",
    a: "register",
    b: "register",
    aux: "immediate",
    ...RUNTIME_ONLY,
  },
  [Op.SetUserdataField]: {
    mnemonic: "SETUDATAKS",
    a: "register",
    b: "register",
    aux: "immediate",
    ...RUNTIME_ONLY,
  },
  [Op.NameCallUserdata]: {
    mnemonic: "NAMECALLUDATA",
    a: "register",
    b: "register",
    aux: "immediate",
    ...RUNTIME_ONLY,
  },
  [Op.NewClassMember]: {
    mnemonic: "NEWCLASSMEMBER",
    a: "register",
    c: "register",
    aux: "constant",
    ...CLASSES_ONLY,
  },
  [Op.CallWithFeedback]: {
    mnemonic: "CALLFB",
    a: "register",
    b: "immediate",
    c: "immediate",
    aux: "immediate",
    since: Since.CallFeedback,
  },
  [Op.CompareProto]: {
    mnemonic: "CMPPROTO",
    a: "register",
    d: "jump",
    aux: "immediate",
    ...RUNTIME_ONLY,
  },
  [Op.FastProtectedCall]: {
    mnemonic: "FASTPCALL",
    a: "immediate",
    b: "immediate",
    c: "skip",
    since: Since.FastProtectedCall,
  },
  [Op.NewClass]: {
    mnemonic: "NEWCLASS",
    a: "register",
    b: "immediate",
    c: "immediate",
    aux: "constant",
    ...CLASSES_ONLY,
  },
  [Op.NewRecordShape]: { mnemonic: "NEWSHAPE", a: "register", aux: "constant", constant: "record" },
});

/** Every instruction is looked up here, and an engine reads objects of many shapes slowly. */
function withOneShape(table: Record<Op, OpcodeInfo>): Readonly<Record<Op, OpcodeInfo>> {
  for (const op of Object.keys(table).map(Number) as Op[]) {
    const { mnemonic, a, b, c, d, e, aux, constant, since, formerly, refusal } = table[op];
    table[op] = { mnemonic, a, b, c, d, e, aux, constant, since, formerly, refusal };
  }
  return table;
}

export interface Operand {
  readonly field: OperandField;
  readonly role: OperandRole;
}

const OPERAND_FIELDS: readonly OperandField[] = ["a", "b", "c", "d", "e", "aux"];

const operandLists: (readonly Operand[])[] = [];

/** In the order of their bits. */
export function operandsOf(op: Op): readonly Operand[] {
  return (operandLists[op] ??= OPERAND_FIELDS.flatMap((field) => {
    const role = OPCODES[op][field];
    return role === undefined ? [] : [{ field, role }];
  }));
}
