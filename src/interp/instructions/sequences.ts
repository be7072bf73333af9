// The operators `..` and `#`.

import { watchOperator } from "../../heap/clock";
import { runtimeError } from "../../heap/errors";
import { SeenAccess } from "../../abi/feedback";
import { Instruction } from "../../heap/objects/instruction";
import { MAX_STRING_LENGTH } from "../../abi/limits";
import { metamethodOf, typeName } from "../../heap/objects/metatables";
import { internShort, LuauString } from "../../heap/objects/string";
import { tableLength } from "../../heap/objects/table";
import { Metamethod } from "../../abi/tags";
import { joinShortTexts, loadShortText, SHORT_TEXT } from "../../heap/short-text";
import {
  appendBytesInline,
  appendNumber,
  beginText,
  finishText,
  reserveText,
  text,
} from "../../heap/text";
import { ABSENT, Value, VALUE_SIZE } from "../../heap/objects/value";
import { ListAt, observeHandler } from "../handler-observations";
import { callMetamethod, noteOf, placeCallee, rejectResult } from "../metamethod-calls";
import { noteHandler } from "./arithmetic";
import { Form } from "./forms";
import { safepoint } from "../interrupt";
import { at, enterSlowPath, LEAVE, note, register } from "./operands";
import { typeError } from "../type-errors";

const REGISTER_SIZE = u16(VALUE_SIZE);

/** @inline */
function isText(value: Value): bool {
  return value.isString || value.isNumber;
}

/** Joins `count` values. Returns null if one is neither a string nor a number, or it is too long. */
export function tryJoin(first: Value, count: i32): LuauString | null {
  let short = i64x2.splat(0);
  let length = 0;
  let index = 0;
  for (; index < count; index++) {
    const part = first.plus(index);
    if (!part.isString || part.string.length >= SHORT_TEXT - length) break;
    short = joinShortTexts(short, length, loadShortText(part.string.bytes, part.string.length));
    length += part.string.length;
  }
  if (index == count) return internShort(short, length);

  const start = beginText();
  v128.store(reserveText(SHORT_TEXT), short);
  text.length += usize(length);
  for (; index < count; index++) {
    const part = first.plus(index);
    if (part.isNumber) {
      appendNumber(part.number);
    } else if (
      part.isString &&
      part.string.length <= MAX_STRING_LENGTH - i32(text.length - start)
    ) {
      appendBytesInline(part.string.bytes, part.string.length);
    } else {
      text.length = start;
      return null;
    }
  }
  watchOperator(i32(text.length - start));
  return finishText(start);
}

/** @noinline */
export function concat(pc: Instruction): Instruction {
  enterSlowPath(pc);
  const first = register(pc.b);
  const last = register(pc.c);
  const joined = isText(last) ? tryJoin(first, last.slotsAbove(first) + 1) : null;
  if (!joined) return concatInSteps(pc, pc.c);
  register(pc.a).setString(joined);
  return safepoint(pc.plus(1));
}

/** For when `__concat` has returned. */
export function continueConcat(pc: Instruction, result: Value): Instruction {
  const last = u16(noteOf(result).integer) * REGISTER_SIZE;
  register(last).set(result);
  return concatInSteps(pc, last);
}

/**
 * Folds the registers from `last` down: runs of text at once, anything else through `__concat`.
 * @noinline
 */
function concatInSteps(pc: Instruction, last: u16): Instruction {
  while (last > pc.b) {
    const right = register(last);
    const left = register((last -= REGISTER_SIZE));
    if (isText(left) && isText(right)) {
      while (last > pc.b && isText(register(last - REGISTER_SIZE))) last -= REGISTER_SIZE;
      const joined = tryJoin(register(last), right.slotsAbove(register(last)) + 1);
      if (!joined) runtimeError("string length overflow");
      register(last).setString(joined!);
    } else {
      let owner = left;
      let handler = metamethodOf(left, Metamethod.Concat);
      if (handler.isNil) handler = metamethodOf((owner = right), Metamethod.Concat);
      noteHandler(pc, handler, owner, owner == left, left.isString);
      if (handler.isNil)
        runtimeError("attempt to concatenate %s with %s", typeName(left), typeName(right));
      const callee = placeCallee();
      noteOf(callee).setInteger(last / REGISTER_SIZE);
      const result = callMetamethod(callee, handler, left, right);
      if (!result) return LEAVE;
      register(last).set(result);
    }
  }
  register(pc.a).set(register(pc.b));
  return safepoint(pc.plus(1));
}

/** @inline */
export function tryStringLength(pc: Instruction, base: Value): bool {
  const operand = at(base, pc.b);
  if (!operand.isString) return false;
  at(base, pc.a).setNumber(f64(operand.string.length));
  return true;
}

/** @inline */
export function tryTableLength(pc: Instruction, base: Value): bool {
  const operand = at(base, pc.b);
  if (!operand.isTable) return false;
  const table = operand.table;
  const metatable = table.metatable;
  if (metatable && metatable.shape.mayHave(Metamethod.Length)) return false;
  const result = at(base, pc.a);
  result.setNumber(f64(tableLength(table)));
  return true;
}

/** @noinline */
export function length(pc: Instruction): Instruction {
  enterSlowPath(pc);
  const operand = register(pc.b);
  if (operand.isString) {
    note(pc, SeenAccess.String);
    pc.quicken(Form.StringLength);
    register(pc.a).setNumber(f64(operand.string.length));
    return pc.plus(1);
  }
  const handler = metamethodOf(operand, Metamethod.Length);
  if (operand.isTable && handler.isNil) {
    note(pc, SeenAccess.Element);
    pc.quicken(Form.TableLength);
    register(pc.a).setNumber(f64(tableLength(operand.table)));
    return pc.plus(1);
  }
  note(pc, SeenAccess.Other);
  if (handler.isNil) typeError(operand, "attempt to get length of a %s value");
  observeHandler(pc, ListAt.Operand, operand, handler);
  const result = callMetamethod(placeCallee(), handler, operand, ABSENT);
  return result ? finishLength(pc, result) : LEAVE;
}

/** @inline */
export function finishLength(pc: Instruction, result: Value): Instruction {
  if (!result.isNumber) rejectResult(pc, result);
  register(pc.a).set(result);
  return pc.plus(1);
}
