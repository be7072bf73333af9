// The strings that the VM needs without allocating: metamethod names, type names and a few more.

import { LuauString } from "./string";
import { Metamethod, Tag, VALUE_TAG_COUNT } from "../../abi/tags";
import { literal } from "../text";

export enum Name {
  OutOfMemory,
  HandlerError,
  Empty,
  True,
  False,
  /** Before a function's name in a traceback. */
  FunctionLabel,
  Count,
}

export const NAME_COUNT = VALUE_TAG_COUNT + Metamethod.Count + Name.Count;
/** Type names by tag, then metamethod names, then the rest. */
export const NAMES = memory.data(NAME_COUNT * sizeof<usize>(), 16);
const FIRST_METAMETHOD = VALUE_TAG_COUNT;
const FIRST_OTHER = FIRST_METAMETHOD + Metamethod.Count;

/** @inline */
function nameAt(index: i32): LuauString {
  return load<LuauString>(NAMES + usize(index) * sizeof<usize>());
}

/**
 * What `type` returns.
 * @inline
 */
export function tagName(tag: Tag): LuauString {
  return nameAt(tag);
}

/** @inline */
export function metamethodName(event: Metamethod): LuauString {
  return nameAt(FIRST_METAMETHOD + event);
}

/** @inline */
export function nameOf(name: Name): LuauString {
  return nameAt(FIRST_OTHER + name);
}

function define(index: i32, name: string): void {
  store<LuauString>(NAMES + usize(index) * sizeof<usize>(), literal(name));
}

function defineMetamethod(event: Metamethod, name: string): void {
  define(FIRST_METAMETHOD + event, name);
  metamethodName(event).count = u8(event + 1);
}

export function initializeNames(): void {
  define(FIRST_OTHER + Name.OutOfMemory, "not enough memory");
  define(FIRST_OTHER + Name.HandlerError, "error in error handling");
  define(FIRST_OTHER + Name.Empty, "");
  define(FIRST_OTHER + Name.True, "true");
  define(FIRST_OTHER + Name.False, "false");
  define(FIRST_OTHER + Name.FunctionLabel, " function ");

  define(Tag.Nil, "nil");
  define(Tag.False, "boolean");
  define(Tag.True, "boolean");
  define(Tag.Number, "number");
  define(Tag.Integer, "integer");
  define(Tag.Vector, "vector");
  define(Tag.DeadKey, "nil");
  define(Tag.String, "string");
  define(Tag.Table, "table");
  define(Tag.Record, "record");
  define(Tag.Function, "function");
  define(Tag.Userdata, "userdata");
  define(Tag.Thread, "thread");
  define(Tag.Buffer, "buffer");

  defineMetamethod(Metamethod.Index, "__index");
  defineMetamethod(Metamethod.NewIndex, "__newindex");
  defineMetamethod(Metamethod.Mode, "__mode");
  defineMetamethod(Metamethod.NameCall, "__namecall");
  defineMetamethod(Metamethod.Call, "__call");
  defineMetamethod(Metamethod.Iterate, "__iter");
  defineMetamethod(Metamethod.Length, "__len");
  defineMetamethod(Metamethod.Equal, "__eq");
  defineMetamethod(Metamethod.Add, "__add");
  defineMetamethod(Metamethod.Subtract, "__sub");
  defineMetamethod(Metamethod.Multiply, "__mul");
  defineMetamethod(Metamethod.Divide, "__div");
  defineMetamethod(Metamethod.FloorDivide, "__idiv");
  defineMetamethod(Metamethod.Modulo, "__mod");
  defineMetamethod(Metamethod.Power, "__pow");
  defineMetamethod(Metamethod.Negate, "__unm");
  defineMetamethod(Metamethod.Less, "__lt");
  defineMetamethod(Metamethod.LessEqual, "__le");
  defineMetamethod(Metamethod.Concat, "__concat");
  defineMetamethod(Metamethod.Type, "__type");
  defineMetamethod(Metamethod.Metatable, "__metatable");
  defineMetamethod(Metamethod.ToString, "__tostring");
}
