// Read by the wasm core as well as by TypeScript: keep this file to enums and constants.

/** Luau's opcodes. The numbers are part of the format; `opcodes.ts` gives mnemonics and operands. */
export enum Op {
  Nop = 0,
  Break = 1,
  LoadNil = 2,
  LoadBoolean = 3,
  LoadNumber = 4,
  LoadConstant = 5,
  Move = 6,
  GetGlobal = 7,
  SetGlobal = 8,
  GetUpvalue = 9,
  SetUpvalue = 10,
  CloseUpvalues = 11,
  GetImport = 12,
  GetTable = 13,
  SetTable = 14,
  GetField = 15,
  SetField = 16,
  GetElement = 17,
  SetElement = 18,
  NewClosure = 19,
  NameCall = 20,
  Call = 21,
  Return = 22,
  Jump = 23,
  JumpBack = 24,
  JumpIf = 25,
  JumpIfNot = 26,
  JumpIfEqual = 27,
  JumpIfLessEqual = 28,
  JumpIfLess = 29,
  JumpIfNotEqual = 30,
  JumpIfNotLessEqual = 31,
  JumpIfNotLess = 32,
  Add = 33,
  Subtract = 34,
  Multiply = 35,
  Divide = 36,
  Modulo = 37,
  Power = 38,
  AddConstant = 39,
  SubtractConstant = 40,
  MultiplyConstant = 41,
  DivideConstant = 42,
  ModuloConstant = 43,
  PowerConstant = 44,
  And = 45,
  Or = 46,
  AndConstant = 47,
  OrConstant = 48,
  Concat = 49,
  Not = 50,
  Negate = 51,
  Length = 52,
  NewTable = 53,
  CopyTable = 54,
  SetList = 55,
  ForNumberPrepare = 56,
  ForNumberLoop = 57,
  ForEachLoop = 58,
  ForEachPrepareIpairs = 59,
  FastCall3 = 60,
  ForEachPreparePairs = 61,
  NativeCall = 62,
  GetVarargs = 63,
  CopyClosure = 64,
  PrepareVarargs = 65,
  LoadConstantWide = 66,
  JumpWide = 67,
  FastCall = 68,
  Coverage = 69,
  Capture = 70,
  ConstantSubtract = 71,
  ConstantDivide = 72,
  FastCall1 = 73,
  FastCall2 = 74,
  FastCall2Constant = 75,
  ForEachPrepare = 76,
  JumpIfNil = 77,
  JumpIfBoolean = 78,
  JumpIfNumber = 79,
  JumpIfString = 80,
  FloorDivide = 81,
  FloorDivideConstant = 82,
  GetUserdataField = 83,
  SetUserdataField = 84,
  NameCallUserdata = 85,
  NewClassMember = 86,
  CallWithFeedback = 87,
  CompareProto = 88,
  FastProtectedCall = 89,
  NewClass = 90,
  /** Not upstream's: only a file with the mark of records may hold it. */
  NewRecordShape = 255,
}

/** What the loader makes of a call in a shared register, under a number that no file may hold. */
export const SHIFTED_CALL = Op.NativeCall;

/** The forms that a debugger gives out as traps, one to an opcode. They lie above all of the interpreter's own. */
export const FIRST_TRAP_FORM = 174;
export const TRAP_FORM_COUNT = 81;

/** The operand inside a negatable AUX word. */
export const AUX_OPERAND_MASK = 0xffffff;
/** Inverts the comparison in a negatable AUX word; in FORGLOOP's it marks an `ipairs` loop. */
export const AUX_FLAG = 0x80000000;

/** An import is a word: the number of its names, and below that the constant index of each in turn. */
export const MAX_IMPORT_LENGTH = 3;
export const IMPORT_NAME_BITS = 10;
export const IMPORT_LENGTH_SHIFT = MAX_IMPORT_LENGTH * IMPORT_NAME_BITS;

/** As much of an operand's role as it takes to widen it. */
export enum OperandKind {
  None,
  Immediate,
  Register,
  RegisterPair,
  Upvalue,
  Constant,
  NegatableConstant,
  Jump,
}

/** Operand A of CAPTURE: where the new closure takes an upvalue from. */
export enum CaptureKind {
  /** A copy of a register that is never assigned again. */
  Value = 0,
  /** The register itself, shared until CLOSEUPVALS. */
  Reference = 1,
  /** An upvalue of the running closure. */
  Upvalue = 2,
}

/** Operand A of FASTPCALL. */
export enum ProtectedCallKind {
  Pcall = 0,
  Xpcall = 1,
}

/** The bits of a proto's flags byte (upstream's `LPF_` constants). */
export enum ProtoFlag {
  /** On the main proto: the module begins with `--!native`. */
  NativeModule = 1,
  /** Not worth compiling. */
  NativeCold = 2,
  /** `@native`. On the main proto it only says that the module has such functions. */
  NativeFunction = 4,
  Inlinable = 8,
  UsesExport = 16,
}
