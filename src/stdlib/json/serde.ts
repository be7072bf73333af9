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
import { encodeValue } from "./encode";

const JSON_WITH_COMMENTS = "jsonc";

export function openSerde(): Table {
  const library = newTable(0, 2);
  defineFunction(library, "encode", () => encodeJson(false));
  defineFunction(library, "decode", decodeJson);
  return library;
}

/** With `dropsExtras` it leaves out what JSON has no place for, as Lune does, where it would otherwise fail. */
export function encodeJson(dropsExtras: bool): i32 {
  checkFormat();
  return returnObject(encodeValue(argument(2), argument(3).isTruthy, dropsExtras));
}

export function decodeJson(): i32 {
  const allowsComments = checkFormat();
  pushDecoded(checkText(2), allowsComments);
  return 1;
}

/** Whether the first argument is `json` or `jsonc`, in any case. */
export function isFormatJson(): bool {
  const format = checkString(1);
  let isKnown = u32(JSON_WITH_COMMENTS.length - format.length) <= 1;
  for (let index = 0; isKnown && index < format.length; index++) {
    isKnown = (format.byteAt(index) | CASE_BIT) == JSON_WITH_COMMENTS.charCodeAt(index);
  }
  return isKnown;
}

/** Gives whether the format has comments. */
function checkFormat(): bool {
  const format = checkString(1);
  if (!isFormatJson()) argumentError(1, "no format '%s' here; yaml and toml need --lune", format);
  return format.length == JSON_WITH_COMMENTS.length;
}

function checkText(position: i32): LuauString {
  const value = argument(position);
  if (value.tag == Tag.Buffer) return intern(value.buffer.bytes, value.buffer.length);
  if (!value.isString && !value.isNumber) wrongType(position, literal("string or buffer"));
  return checkString(position);
}
