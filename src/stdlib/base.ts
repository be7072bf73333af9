import { pendingError, vm } from "../heap/state";
import { ErrorKind, Status } from "../heap/tags";
import { appendByte, appendNumber, appendString, beginText, finishText, text } from "../heap/text";
import { appendValue } from "./conversions";
import { appendCallerPosition, argument, argumentCount, defineFunction, optionalInt } from "./api";
import { write } from "./system";
import { defineProtectedCalls } from "./protected-calls";

export function openBase(): void {
  const globals = vm.mainThread.globals;
  defineFunction(globals, "error", error);
  defineFunction(globals, "print", print);
  defineProtectedCalls(globals);
}

function error(): i32 {
  const level = optionalInt(2, 1);
  const value = argument(1);
  pendingError.set(value);
  if (level > 0 && (value.isString || value.isNumber)) {
    const start = beginText();
    appendCallerPosition(level);
    if (value.isString) appendString(value.string);
    else appendNumber(value.number);
    pendingError.setString(finishText(start));
  }
  // Returning the status unwinds without the cost of an exception.
  vm.errorKind = ErrorKind.Runtime;
  return Status.Failed;
}

function print(): i32 {
  const start = beginText();
  for (let position = 1; position <= argumentCount(); position++) {
    const value = argument(position);
    if (position > 1) appendByte(9);
    appendValue(value);
  }
  appendByte(10);
  write(text.data + start, i32(text.length - start));
  text.length = start;
  return 0;
}
