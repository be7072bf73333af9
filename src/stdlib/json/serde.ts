// JSON, as `encode` and `decode` of `@lune/serde`. Neither runs Luau code, so nothing is collected meanwhile.

import { Tag } from "../../abi/tags";
import { CASE_BIT } from "../../heap/characters";
import { intern, LuauString } from "../../heap/objects/string";
import { newTable, Table } from "../../heap/objects/table";
import { literal } from "../../heap/text";
import {
  argument,
  argumentError,
  checkString,
  defineFunction,
  returnObject,
  wrongType,
} from "../api";
import { pushDecoded } from "./decode";
import { encoder, encodeValue } from "./encode";

const JSON_WITH_COMMENTS = "jsonc";

/** With `followsLune`, `encode` leaves out what JSON has no place for, where it would otherwise fail. */
export function openSerde(followsLune: bool): Table {
  encoder.dropsExtras = followsLune;
  const library = newTable(0, 2);
  defineFunction(library, "encode", encode);
  defineFunction(library, "decode", decode);
  return library;
}

function encode(): i32 {
  checkFormat();
  return returnObject(encodeValue(argument(2), argument(3).isTruthy));
}

function decode(): i32 {
  const allowsComments = checkFormat();
  pushDecoded(checkText(2), allowsComments);
  return 1;
}

/** Gives whether the format has comments. Its case does not matter. */
function checkFormat(): bool {
  const format = checkString(1);
  const hasComments = format.length == JSON_WITH_COMMENTS.length;
  let isKnown = hasComments || format.length == JSON_WITH_COMMENTS.length - 1;
  for (let index = 0; isKnown && index < format.length; index++) {
    isKnown = (format.byteAt(index) | CASE_BIT) == JSON_WITH_COMMENTS.charCodeAt(index);
  }
  if (!isKnown) argumentError(1, "no format '%s' here; yaml and toml need --lune", format);
  return hasComments;
}

function checkText(position: i32): LuauString {
  const value = argument(position);
  if (value.tag == Tag.Buffer) return intern(value.buffer.bytes, value.buffer.length);
  if (!value.isString && !value.isNumber) wrongType(position, literal("string or buffer"));
  return checkString(position);
}
