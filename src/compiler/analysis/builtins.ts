import { BuiltinId as Id } from "../../decoder/index.ts";

/** What a builtin returns: one value of the type named or, for the last two, not just one. */
type Result = "number" | "vector" | "other" | "numbers" | "varies";

export interface Builtin {
  readonly id: Id;
  readonly result: Result;
  /**
   * Given for a builtin that ignores arguments past this many and takes a missing one for nil,
   * so that a call in the last place can be cut to one value.
   */
  readonly arity: number | undefined;
}

let builtinsByPath: ReadonlyMap<string, Builtin> | undefined;

/** Looks up `name` or `library.name`. */
export function findBuiltin(path: string): Builtin | undefined {
  return (builtinsByPath ??= listBuiltins()).get(path);
}

function listBuiltins(): Map<string, Builtin> {
  const builtins = new Map<string, Builtin>();
  const ANY = undefined;

  /** The names are spelled as in `BuiltinId`, which puts the library's name before them. */
  function add(library: string, arity: number | undefined, result: Result, names: string): void {
    for (const name of names.split(" ")) {
      const id = Id[(library + name) as keyof typeof Id];
      builtins.set((library ? `${library}.${name}` : name).toLowerCase(), { id, result, arity });
    }
  }

  add("", ANY, "varies", "Assert");
  add("", ANY, "other", "Type Typeof ToString RawGet RawSet RawEqual GetMetatable SetMetatable");
  add("", ANY, "number", "ToNumber");
  add("", 1, "number", "RawLen");

  add("Math", 1, "number", "Abs Ceil Floor Round Sign Sqrt Exp Log10 Deg Rad");
  add("Math", 1, "number", "Sin Cos Tan Asin Acos Atan Sinh Cosh Tanh");
  add("Math", 1, "other", "IsNan IsInf IsFinite");
  add("Math", 1, "numbers", "Frexp Modf");
  add("Math", 2, "number", "Atan2 Fmod Ldexp Pow");
  add("Math", 3, "number", "Clamp Lerp");
  add("Math", ANY, "number", "Log Max Min");

  add("Bit32", 1, "number", "Bnot Countlz Countrz Byteswap");
  add("Bit32", 2, "number", "Lshift Rshift Arshift Lrotate Rrotate");
  add("Bit32", ANY, "number", "Band Bor Bxor Extract Replace");
  add("Bit32", ANY, "other", "Btest");

  add("String", 1, "number", "Len");
  add("String", ANY, "other", "Char Sub");
  add("String", ANY, "numbers", "Byte");
  add("Table", ANY, "varies", "Insert Unpack");

  add("Buffer", 2, "number", "ReadI8 ReadU8 ReadI16 ReadU16 ReadI32 ReadU32 ReadF32 ReadF64");
  add("Buffer", 2, "other", "ReadInteger");
  add("Buffer", 3, "varies", "WriteU8 WriteU16 WriteU32 WriteF32 WriteF64 WriteInteger");

  add("Vector", 1, "number", "Magnitude");
  add("Vector", 1, "vector", "Normalize Floor Ceil Abs Sign");
  add("Vector", 2, "number", "Dot");
  add("Vector", 2, "vector", "Cross");
  add("Vector", 3, "vector", "Clamp Lerp");
  add("Vector", ANY, "vector", "Create Min Max");

  add("Integer", 1, "number", "ToNumber");
  add("Integer", 1, "other", "Create Neg Bnot Bswap Countlz Countrz");
  add("Integer", 2, "other", "Add Sub Mul Div Idiv Udiv Rem Urem Mod Lt Le Gt Ge Ult Ule Ugt Uge");
  add("Integer", 2, "other", "Lshift Rshift Arshift Lrotate Rrotate");
  add("Integer", 3, "other", "Clamp");
  add("Integer", ANY, "other", "Min Max Band Bor Bxor Btest Extract");

  builtins.set("select", { id: Id.SelectVararg, result: "varies", arity: ANY });
  builtins.set("unpack", builtins.get("table.unpack")!);
  for (const bits of [8, 16, 32]) {
    builtins.set(`buffer.writei${bits}`, builtins.get(`buffer.writeu${bits}`)!);
  }
  return builtins;
}
