// The library functions that have fast calls.

import { BuiltinId as Id } from "../../../abi/builtin-id";
import { settings } from "../settings";
import { NONE } from "../support/list";
import { Text, textOf } from "../support/text";

/** What a builtin returns: one value of the type named or, for the last two, not just one. */
export enum Result {
  Number,
  Vector,
  Other,
  Numbers,
  Varies,
}

@unmanaged
export class Builtin {
  constructor(
    readonly library: Text | null,
    readonly id: Id,
    /**
     * Given for a builtin that ignores arguments past this many and takes a missing one for nil,
     * so that a call in the last place can be cut to one value.
     */
    readonly arity: i32,
    readonly result: Result,
    /** Another of the same name. */
    readonly next: Builtin | null,
  ) {}
}

const ANY = NONE;

let areGlobalsListed = false;

export function resetBuiltins(): void {
  areGlobalsListed = false;
  const own = settings.vectorConstructor;
  if (!own) return;
  // It comes before any other of its name.
  ensureListed(settings.vectorLibrary);
  own.builtins = new Builtin(
    settings.vectorLibrary,
    Id.VectorCreate,
    ANY,
    Result.Vector,
    own.builtins,
  );
}

export function findBuiltin(library: Text | null, name: Text): Builtin | null {
  ensureListed(library);
  let builtin = name.builtins;
  while (builtin && builtin.library != library) builtin = builtin.next;
  return builtin;
}

/** To list every library would take longer than to compile a short program. */
function ensureListed(library: Text | null): void {
  if (!library) {
    if (!areGlobalsListed) listGlobals(library);
    areGlobalsListed = true;
    return;
  }
  if (library.isListedLibrary) return;
  library.isListedLibrary = true;
  if (library.is("table")) listTable(library);
  if (library.is("string")) listString(library);
  if (library.is("math")) listMath(library);
  if (library.is("bit32")) listBit32(library);
  if (library.is("buffer")) listBuffer(library);
  if (library.is("vector")) listVector(library);
  if (library.is("integer")) listInteger(library);
}

function add(library: Text | null, word: string, id: Id, arity: i32, result: Result): void {
  const name = textOf(word);
  name.builtins = new Builtin(library, id, arity, result, name.builtins);
}

function listGlobals(library: Text | null): void {
  add(library, "assert", Id.Assert, ANY, Result.Varies);
  add(library, "type", Id.Type, ANY, Result.Other);
  add(library, "typeof", Id.Typeof, ANY, Result.Other);
  add(library, "tostring", Id.ToString, ANY, Result.Other);
  add(library, "rawget", Id.RawGet, ANY, Result.Other);
  add(library, "rawset", Id.RawSet, ANY, Result.Other);
  add(library, "rawequal", Id.RawEqual, ANY, Result.Other);
  add(library, "getmetatable", Id.GetMetatable, ANY, Result.Other);
  add(library, "setmetatable", Id.SetMetatable, ANY, Result.Other);
  add(library, "tonumber", Id.ToNumber, ANY, Result.Number);
  add(library, "rawlen", Id.RawLen, 1, Result.Number);
  add(library, "select", Id.SelectVararg, ANY, Result.Varies);
  add(library, "unpack", Id.TableUnpack, ANY, Result.Varies);
}

function listTable(library: Text): void {
  add(library, "insert", Id.TableInsert, ANY, Result.Varies);
  add(library, "unpack", Id.TableUnpack, ANY, Result.Varies);
}

function listString(library: Text): void {
  add(library, "len", Id.StringLen, 1, Result.Number);
  add(library, "char", Id.StringChar, ANY, Result.Other);
  add(library, "sub", Id.StringSub, ANY, Result.Other);
  add(library, "byte", Id.StringByte, ANY, Result.Numbers);
}

function listMath(library: Text): void {
  add(library, "abs", Id.MathAbs, 1, Result.Number);
  add(library, "ceil", Id.MathCeil, 1, Result.Number);
  add(library, "floor", Id.MathFloor, 1, Result.Number);
  add(library, "round", Id.MathRound, 1, Result.Number);
  add(library, "sign", Id.MathSign, 1, Result.Number);
  add(library, "sqrt", Id.MathSqrt, 1, Result.Number);
  add(library, "exp", Id.MathExp, 1, Result.Number);
  add(library, "log10", Id.MathLog10, 1, Result.Number);
  add(library, "deg", Id.MathDeg, 1, Result.Number);
  add(library, "rad", Id.MathRad, 1, Result.Number);
  add(library, "sin", Id.MathSin, 1, Result.Number);
  add(library, "cos", Id.MathCos, 1, Result.Number);
  add(library, "tan", Id.MathTan, 1, Result.Number);
  add(library, "asin", Id.MathAsin, 1, Result.Number);
  add(library, "acos", Id.MathAcos, 1, Result.Number);
  add(library, "atan", Id.MathAtan, 1, Result.Number);
  add(library, "sinh", Id.MathSinh, 1, Result.Number);
  add(library, "cosh", Id.MathCosh, 1, Result.Number);
  add(library, "tanh", Id.MathTanh, 1, Result.Number);
  add(library, "isnan", Id.MathIsNan, 1, Result.Other);
  add(library, "isinf", Id.MathIsInf, 1, Result.Other);
  add(library, "isfinite", Id.MathIsFinite, 1, Result.Other);
  add(library, "frexp", Id.MathFrexp, 1, Result.Numbers);
  add(library, "modf", Id.MathModf, 1, Result.Numbers);
  add(library, "atan2", Id.MathAtan2, 2, Result.Number);
  add(library, "fmod", Id.MathFmod, 2, Result.Number);
  add(library, "ldexp", Id.MathLdexp, 2, Result.Number);
  add(library, "pow", Id.MathPow, 2, Result.Number);
  add(library, "clamp", Id.MathClamp, 3, Result.Number);
  add(library, "lerp", Id.MathLerp, 3, Result.Number);
  add(library, "log", Id.MathLog, ANY, Result.Number);
  add(library, "max", Id.MathMax, ANY, Result.Number);
  add(library, "min", Id.MathMin, ANY, Result.Number);
}

function listBit32(library: Text): void {
  add(library, "bnot", Id.Bit32Bnot, 1, Result.Number);
  add(library, "countlz", Id.Bit32Countlz, 1, Result.Number);
  add(library, "countrz", Id.Bit32Countrz, 1, Result.Number);
  add(library, "byteswap", Id.Bit32Byteswap, 1, Result.Number);
  add(library, "lshift", Id.Bit32Lshift, 2, Result.Number);
  add(library, "rshift", Id.Bit32Rshift, 2, Result.Number);
  add(library, "arshift", Id.Bit32Arshift, 2, Result.Number);
  add(library, "lrotate", Id.Bit32Lrotate, 2, Result.Number);
  add(library, "rrotate", Id.Bit32Rrotate, 2, Result.Number);
  add(library, "band", Id.Bit32Band, ANY, Result.Number);
  add(library, "bor", Id.Bit32Bor, ANY, Result.Number);
  add(library, "bxor", Id.Bit32Bxor, ANY, Result.Number);
  add(library, "extract", Id.Bit32Extract, ANY, Result.Number);
  add(library, "replace", Id.Bit32Replace, ANY, Result.Number);
  add(library, "btest", Id.Bit32Btest, ANY, Result.Other);
}

function listBuffer(library: Text): void {
  add(library, "readi8", Id.BufferReadI8, 2, Result.Number);
  add(library, "readu8", Id.BufferReadU8, 2, Result.Number);
  add(library, "readi16", Id.BufferReadI16, 2, Result.Number);
  add(library, "readu16", Id.BufferReadU16, 2, Result.Number);
  add(library, "readi32", Id.BufferReadI32, 2, Result.Number);
  add(library, "readu32", Id.BufferReadU32, 2, Result.Number);
  add(library, "readf32", Id.BufferReadF32, 2, Result.Number);
  add(library, "readf64", Id.BufferReadF64, 2, Result.Number);
  add(library, "readinteger", Id.BufferReadInteger, 2, Result.Other);
  add(library, "writei8", Id.BufferWriteU8, 3, Result.Varies);
  add(library, "writeu8", Id.BufferWriteU8, 3, Result.Varies);
  add(library, "writei16", Id.BufferWriteU16, 3, Result.Varies);
  add(library, "writeu16", Id.BufferWriteU16, 3, Result.Varies);
  add(library, "writei32", Id.BufferWriteU32, 3, Result.Varies);
  add(library, "writeu32", Id.BufferWriteU32, 3, Result.Varies);
  add(library, "writef32", Id.BufferWriteF32, 3, Result.Varies);
  add(library, "writef64", Id.BufferWriteF64, 3, Result.Varies);
  add(library, "writeinteger", Id.BufferWriteInteger, 3, Result.Varies);
}

function listVector(library: Text): void {
  add(library, "magnitude", Id.VectorMagnitude, 1, Result.Number);
  add(library, "normalize", Id.VectorNormalize, 1, Result.Vector);
  add(library, "floor", Id.VectorFloor, 1, Result.Vector);
  add(library, "ceil", Id.VectorCeil, 1, Result.Vector);
  add(library, "abs", Id.VectorAbs, 1, Result.Vector);
  add(library, "sign", Id.VectorSign, 1, Result.Vector);
  add(library, "dot", Id.VectorDot, 2, Result.Number);
  add(library, "cross", Id.VectorCross, 2, Result.Vector);
  add(library, "clamp", Id.VectorClamp, 3, Result.Vector);
  add(library, "lerp", Id.VectorLerp, 3, Result.Vector);
  add(library, "create", Id.VectorCreate, ANY, Result.Vector);
  add(library, "min", Id.VectorMin, ANY, Result.Vector);
  add(library, "max", Id.VectorMax, ANY, Result.Vector);
}

function listInteger(library: Text): void {
  add(library, "tonumber", Id.IntegerToNumber, 1, Result.Number);
  add(library, "create", Id.IntegerCreate, 1, Result.Other);
  add(library, "neg", Id.IntegerNeg, 1, Result.Other);
  add(library, "bnot", Id.IntegerBnot, 1, Result.Other);
  add(library, "bswap", Id.IntegerBswap, 1, Result.Other);
  add(library, "countlz", Id.IntegerCountlz, 1, Result.Other);
  add(library, "countrz", Id.IntegerCountrz, 1, Result.Other);
  add(library, "add", Id.IntegerAdd, 2, Result.Other);
  add(library, "sub", Id.IntegerSub, 2, Result.Other);
  add(library, "mul", Id.IntegerMul, 2, Result.Other);
  add(library, "div", Id.IntegerDiv, 2, Result.Other);
  add(library, "idiv", Id.IntegerIdiv, 2, Result.Other);
  add(library, "udiv", Id.IntegerUdiv, 2, Result.Other);
  add(library, "rem", Id.IntegerRem, 2, Result.Other);
  add(library, "urem", Id.IntegerUrem, 2, Result.Other);
  add(library, "mod", Id.IntegerMod, 2, Result.Other);
  add(library, "lt", Id.IntegerLt, 2, Result.Other);
  add(library, "le", Id.IntegerLe, 2, Result.Other);
  add(library, "gt", Id.IntegerGt, 2, Result.Other);
  add(library, "ge", Id.IntegerGe, 2, Result.Other);
  add(library, "ult", Id.IntegerUlt, 2, Result.Other);
  add(library, "ule", Id.IntegerUle, 2, Result.Other);
  add(library, "ugt", Id.IntegerUgt, 2, Result.Other);
  add(library, "uge", Id.IntegerUge, 2, Result.Other);
  add(library, "lshift", Id.IntegerLshift, 2, Result.Other);
  add(library, "rshift", Id.IntegerRshift, 2, Result.Other);
  add(library, "arshift", Id.IntegerArshift, 2, Result.Other);
  add(library, "lrotate", Id.IntegerLrotate, 2, Result.Other);
  add(library, "rrotate", Id.IntegerRrotate, 2, Result.Other);
  add(library, "clamp", Id.IntegerClamp, 3, Result.Other);
  add(library, "min", Id.IntegerMin, ANY, Result.Other);
  add(library, "max", Id.IntegerMax, ANY, Result.Other);
  add(library, "band", Id.IntegerBand, ANY, Result.Other);
  add(library, "bor", Id.IntegerBor, ANY, Result.Other);
  add(library, "bxor", Id.IntegerBxor, ANY, Result.Other);
  add(library, "btest", Id.IntegerBtest, ANY, Result.Other);
  add(library, "extract", Id.IntegerExtract, ANY, Result.Other);
}
