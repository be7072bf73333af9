// `warn`, which upstream does not have.

import { Char } from "../../heap/characters";
import { Closure } from "../../heap/objects/closure";
import { appendByte, beginText, literal, text } from "../../heap/text";
import { argument, argumentCount, newBuiltinClosure } from "../api";
import { writeWarning } from "../system";
import { appendValue } from "./conversions";

export function openWarn(): Closure {
  return newBuiltinClosure(literal("warn"), warn);
}

function warn(): i32 {
  const start = beginText();
  for (let position = 1; position <= argumentCount(); position++) {
    if (position > 1) appendByte(Char.Tab);
    appendValue(argument(position));
  }
  writeWarning(text.data + start, i32(text.length - start));
  text.length = start;
  return 0;
}
