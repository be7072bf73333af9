// `print` and `tostring`, which may call `__tostring`.

import { Metamethod } from "../../abi/tags";
import { Char } from "../../heap/characters";
import { metamethodOf } from "../../heap/objects/metatables";
import { vm } from "../../heap/state";
import { appendByte, beginText, text } from "../../heap/text";
import { argument, argumentCount, checkAny, push, returnObject } from "../api";
import { callBack } from "../callbacks";
import { write } from "../system";
import {
  appendPlainValue,
  plainValueToString,
  pushConversion,
  takeConversion,
  takeString,
} from "./conversions";

export function toText(): i32 {
  const value = checkAny(1);
  const handler = metamethodOf(value, Metamethod.ToString);
  if (handler.isNil) return returnObject(plainValueToString(value));
  push().set(handler);
  push().set(value);
  const count = callBack(1);
  return count < 0 ? count : returnObject(takeString(count));
}

export function continueToText(): i32 {
  return returnObject(takeString(vm.frame.count));
}

export function print(): i32 {
  return printFrom(1, beginText());
}

export function continuePrint(): i32 {
  const start = beginText();
  const position = takeConversion(vm.frame.count);
  appendArgument(position);
  return printFrom(position + 1, start);
}

function printFrom(position: i32, start: usize): i32 {
  for (; position <= argumentCount(); position++) {
    const handler = metamethodOf(argument(position), Metamethod.ToString);
    if (!handler.isNil) {
      pushConversion(position, handler);
      // The metamethod may print or fail, and the values before it are out by then.
      if (text.length > start) writeText(start);
      const count = callBack(1);
      if (count < 0) return count;
      takeConversion(count);
    }
    appendArgument(position);
  }
  appendByte(Char.Newline);
  writeText(start);
  return 0;
}

export function appendArgument(position: i32): void {
  if (position > 1) appendByte(Char.Tab);
  appendPlainValue(argument(position));
}

function writeText(start: usize): void {
  write(text.data + start, i32(text.length - start));
  text.length = start;
}
