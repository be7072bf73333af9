// `warn`, which upstream does not have.

import { Metamethod } from "../../abi/tags";
import { Closure } from "../../heap/objects/closure";
import { metamethodOf } from "../../heap/objects/metatables";
import { vm } from "../../heap/state";
import { beginText, literal, text } from "../../heap/text";
import { argument, argumentCount, newBuiltinClosure } from "../api";
import { callBack } from "../callbacks";
import { writeWarning } from "../system";
import { pushConversion, takeConversion } from "./conversions";
import { appendArgument } from "./printing";

export function openWarn(): Closure {
  const closure = newBuiltinClosure(literal("warn"), () => warnFrom(1));
  closure.builtin.continuation = continueWarn.index;
  return closure;
}

export function continueWarn(): i32 {
  return warnFrom(takeConversion(vm.frame.count) + 1);
}

/** The arguments before `position` need no `__tostring`, or have been replaced by what it gave. */
function warnFrom(position: i32): i32 {
  for (; position <= argumentCount(); position++) {
    const handler = metamethodOf(argument(position), Metamethod.ToString);
    if (handler.isNil) continue;
    pushConversion(position, handler);
    const count = callBack(1);
    if (count < 0) return count;
    takeConversion(count);
  }
  const start = beginText();
  for (position = 1; position <= argumentCount(); position++) appendArgument(position);
  writeWarning(text.data + start, i32(text.length - start));
  text.length = start;
  return 0;
}
