import { BuiltinId } from "../../abi/builtin-id";
import { Char } from "../../heap/characters";
import { findMetamethod, metamethodOf, metatableOf, typeName } from "../../heap/objects/metatables";
import { tagName } from "../../heap/objects/names";
import { pendingError, vm } from "../../heap/state";
import { intern, LuauString } from "../../heap/objects/string";
import { rawSet } from "../../heap/objects/table-growth";
import { findSlot, newTable, setMetatable, tableLength } from "../../heap/objects/table";
import { DECLINED, Metamethod } from "../../abi/tags";
import { literal } from "../../heap/text";
import { newUserdata, PROXY_ID } from "../../heap/objects/userdata";
import { ABSENT, rawEquals, Value } from "../../heap/objects/value";
import { coerceToNumber } from "../../interp/instructions/arithmetic";
import { frozenError } from "../../interp/type-errors";
import {
  argument,
  argumentCount,
  argumentError,
  beforeZero,
  builtinError,
  checkAny,
  checkInt,
  checkString,
  checkTable,
  defineField,
  defineFunction,
  defineResumable,
  fail,
  optionalInt,
  returnNil,
  returnNumber,
  returnObject,
  returnValue,
  wrongType,
  truncateToInt,
} from "../api";
import { plainValueToString } from "./conversions";
import { getEnvironment, setEnvironment } from "./environments";
import {
  defineFast,
  giveBoolean,
  giveNumber,
  giveString,
  giveValue,
  returnFastResult,
} from "../fast-forms";
import { heapKilobytes } from "./garbage";
import { checkBase, isBase, parseUnsigned } from "../integer/text";
import { defineIterators, defineNext } from "./iteration";
import { defineProtectedCalls } from "./protected-calls";
import { continuePrint, continueToText, print, toText } from "./printing";
import { canGrowWithoutError, isProtected } from "../table/table";

/** Upstream formats the message of `assert` in a buffer that holds this much. */
const MAX_ASSERTION_LENGTH = 511;

export function openBase(): void {
  const globals = vm.mainThread.globals;
  defineField(globals, "_G").setTable(globals);
  defineFast(globals, "assert", BuiltinId.Assert, assertTruthy, (result, value, _2, _3, count) =>
    count == 1 && value.isTruthy ? giveValue(result, value) : DECLINED,
  );
  defineFunction(globals, "error", error);
  defineFunction(globals, "gcinfo", () => returnNumber(heapKilobytes()));
  defineFunction(globals, "getfenv", getEnvironment);
  defineFast(globals, "getmetatable", BuiltinId.GetMetatable, onValue, fastGetMetatable);
  defineNext(globals);
  defineFunction(globals, "newproxy", newProxy);
  defineResumable(globals, "print", print, continuePrint);
  defineFast(globals, "rawequal", BuiltinId.RawEqual, rawEqual, (result, left, right, _, count) =>
    count >= 2 ? giveBoolean(result, rawEquals(left, right)) : DECLINED,
  );
  defineFast(globals, "rawget", BuiltinId.RawGet, rawGet, (result, table, key, _, count) =>
    count >= 2 && table.isTable ? giveValue(result, findSlot(table.table, key)) : DECLINED,
  );
  defineFast(globals, "rawset", BuiltinId.RawSet, rawAssign, fastRawAssign);
  defineFast(globals, "rawlen", BuiltinId.RawLen, rawLength, fastRawLength);
  defineFunction(globals, "select", selectArguments, BuiltinId.SelectVararg);
  defineFunction(globals, "setfenv", setEnvironment);
  defineFast(globals, "setmetatable", BuiltinId.SetMetatable, changeMetatable, fastSetMetatable);
  defineFast(globals, "tonumber", BuiltinId.ToNumber, toNumber, fastToNumber);
  defineFast(globals, "tostring", BuiltinId.ToString, toText, fastToText).builtin.continuation =
    continueToText.index;
  defineFast(globals, "type", BuiltinId.Type, onValue, (result, value, _2, _3, count) =>
    count >= 1 ? giveString(result, tagName(value.tag)) : DECLINED,
  );
  defineFast(globals, "typeof", BuiltinId.Typeof, onValue, (result, value, _2, _3, count) =>
    count >= 1 ? giveString(result, typeName(value)) : DECLINED,
  );
  defineField(globals, "_VERSION").setString(literal("Luau"));
  defineIterators(globals);
  defineProtectedCalls(globals);
}

function onValue(): i32 {
  checkAny(1);
  return returnFastResult(1);
}

function assertTruthy(): i32 {
  if (checkAny(1).isTruthy) return argumentCount();
  pendingError.setString(argument(2).isNil ? literal("assertion failed!") : assertionMessage());
  return fail(1);
}

function assertionMessage(): LuauString {
  const message = beforeZero(checkString(2));
  return intern(message.bytes, min(message.length, MAX_ASSERTION_LENGTH));
}

function error(): i32 {
  const level = optionalInt(2, 1);
  pendingError.set(argument(1));
  return fail(level);
}

function newProxy(): i32 {
  const wantsMetatable = argument(1);
  if (!wantsMetatable.isNil && !wantsMetatable.isBoolean) wrongType(1, literal("nil or boolean"));
  return returnObject(newUserdata(PROXY_ID, wantsMetatable.isTruthy ? newTable(0, 0) : null));
}

function selectArguments(): i32 {
  const count = argumentCount() - 1;
  const selector = argument(1);
  if (selector.isString && selector.string.byteAt(0) == Char.Hash) {
    return returnNumber(count);
  }
  const index = checkInt(1);
  if (index == 0 || index < -count) argumentError(1, "index out of range");
  return index < 0 ? -index : max(count - index + 1, 0);
}

function fastGetMetatable(result: Value, value: Value, _2: Value, _3: Value, count: i32): i32 {
  if (count < 1) return DECLINED;
  const metatable = metatableOf(value);
  const disguise = findMetamethod(metatable, Metamethod.Metatable);
  if (metatable && disguise.isNil) result.setTable(metatable);
  else result.set(disguise);
  return 1;
}

function changeMetatable(): i32 {
  const table = checkTable(1);
  const metatable = argument(2);
  if (metatable == ABSENT || !(metatable.isNil || metatable.isTable)) {
    wrongType(2, literal("nil or table"));
  }
  if (isProtected(table)) builtinError("cannot change a protected metatable");
  if (table.isFrozen) frozenError();
  return returnFastResult(2);
}

function fastSetMetatable(result: Value, first: Value, second: Value, _: Value, count: i32): i32 {
  if (count < 2 || !first.isTable || !(second.isTable || second.isNil)) return DECLINED;
  const table = first.table;
  if (table.isFrozen || isProtected(table)) return DECLINED;
  setMetatable(table, second.isTable ? second.table : null);
  result.setTable(table);
  return 1;
}

function rawEqual(): i32 {
  checkAny(1);
  checkAny(2);
  return returnFastResult(2);
}

function rawGet(): i32 {
  const table = checkTable(1);
  return returnValue(findSlot(table, checkAny(2)));
}

function rawAssign(): i32 {
  const table = checkTable(1);
  const key = checkAny(2);
  const value = checkAny(3);
  if (table.isFrozen) frozenError();
  rawSet(table, key, value);
  return returnObject(table);
}

function fastRawAssign(result: Value, first: Value, key: Value, value: Value, count: i32): i32 {
  if (count < 3 || !first.isTable || key.isNil || !rawEquals(key, key)) return DECLINED;
  const table = first.table;
  if (table.isFrozen || !canGrowWithoutError(table)) return DECLINED;
  rawSet(table, key, value);
  result.setTable(table);
  return 1;
}

function rawLength(): i32 {
  if (!argument(1).isTable && !argument(1).isString) argumentError(1, "table or string expected");
  return returnFastResult(1);
}

function fastRawLength(result: Value, value: Value, _2: Value, _3: Value, count: i32): i32 {
  if (count < 1) return DECLINED;
  if (value.isTable) return giveNumber(result, tableLength(value.table));
  return value.isString ? giveNumber(result, value.string.length) : DECLINED;
}

function toNumber(): i32 {
  const base = optionalInt(2, 10);
  if (base == 10) return onValue();
  const digits = checkString(1);
  const parsed = parseUnsigned(digits, checkBase(2));
  return parsed ? returnNumber(f64(u64(parsed.integer))) : returnNil();
}

function fastToNumber(result: Value, value: Value, radix: Value, _: Value, count: i32): i32 {
  if (count < 1 || (count > 1 && !radix.isNumber)) return DECLINED;
  const base = count == 1 ? 10 : truncateToInt(radix.number);
  if (base == 10) {
    const number = coerceToNumber(value);
    return giveValue(result, number ? number : ABSENT);
  }
  if (!value.isString || !isBase(base)) return DECLINED;
  const parsed = parseUnsigned(value.string, base);
  return parsed ? giveNumber(result, f64(u64(parsed.integer))) : giveValue(result, ABSENT);
}

function fastToText(result: Value, value: Value, _2: Value, _3: Value, count: i32): i32 {
  if (count < 1 || !metamethodOf(value, Metamethod.ToString).isNil) return DECLINED;
  return giveString(result, plainValueToString(value));
}
