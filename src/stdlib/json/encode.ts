// Writes JSON. Keys are sorted, so equal tables give equal text. The containers that are open, and the
// entries of those that are objects, lie on the stack, where the collector takes them for vectors. They are
// known by their index in the frame, since the stack may move.

import { Tag, TRAVERSAL_END } from "../../abi/tags";
import { Char, readByte } from "../../heap/characters";
import { copyBytesInline } from "../../heap/bytes";
import { watchTurn } from "../../heap/clock";
import { writeByte } from "../../heap/numbers/digits";
import { typeName } from "../../heap/objects/metatables";
import { Aggregate } from "../../heap/objects/object";
import { LuauRecord } from "../../heap/objects/record";
import { Shape } from "../../heap/objects/shape";
import { compareStrings, intern, LuauString } from "../../heap/objects/string";
import { findField, Table, tableLength } from "../../heap/objects/table";
import { reserveSlots } from "../../heap/objects/thread";
import { nextEntry } from "../../heap/objects/traversal";
import { Value } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import {
  appendByte,
  appendBytes,
  appendFormatted,
  appendLiteral,
  appendNumber,
  beginText,
  finishText,
  numberToString,
  reserveText,
  text,
} from "../../heap/text";
import { argumentCount, builtinError, chargeElements } from "../api";
import { appendPlainValue, HEX_DIGITS } from "../base/conversions";
import { endOf } from "../string/support";
import {
  ESCAPE_LETTERS,
  ESCAPED_BYTES,
  FIRST_NON_ASCII,
  indexOfByte,
  MAX_JSON_DEPTH,
  skipPlainText,
} from "./syntax";

const INDENT = 2;
/** Steps are charged whenever this much more has been written. */
const BYTES_PER_CHARGE: usize = 1024;
/** In a message, a key is cut to this. */
const MAX_SHOWN_KEY = 40;
/** For a level's index. */
const NO_LEVEL = -1;

@unmanaged
class Encoder {
  /** Where the text that has not been charged for begins. */
  charged: usize;
  depth: i32;
  isPretty: bool;
  /** Leaves out the other keys of an array, and an entry that leads back to a table around it. */
  dropsExtras: bool;
}

const encoder = changetype<Encoder>(memory.data(offsetof<Encoder>(), 16));

/** An open array or object. */
@unmanaged
class Level {
  container: Aggregate;
  parent: i32;
  tag: Tag;
  /** What is being written: the index of an element, or minus that of an `Entry`. */
  item: i32;
}

@unmanaged
class Entry {
  key: LuauString;
  value: Value;
  tag: Tag;
  /** The first four bytes of the key, which decide most comparisons. */
  prefix: u32;
}

/** A key and its value. */
const pair = changetype<Value>(memory.data(2 * offsetof<Value>(), 16));
/** For a copy of an argument, which would move with the stack. */
const root = changetype<Value>(memory.data(offsetof<Value>(), 16));

export function encodeValue(value: Value, isPretty: bool, dropsExtras: bool): LuauString {
  const start = beginText();
  encoder.charged = start;
  encoder.depth = 0;
  encoder.isPretty = isPretty;
  encoder.dropsExtras = dropsExtras;
  root.set(value);
  writeValue(root, NO_LEVEL);
  charge();
  return finishText(start);
}

function charge(): void {
  const count = i32(text.length - encoder.charged);
  encoder.charged = text.length;
  chargeElements(count);
}

/** @inline */
function levelAt(index: i32): Level {
  return changetype<Level>(vm.frame.base.plus(index));
}

/** @inline */
function entryAt(index: i32): Entry {
  return changetype<Entry>(vm.frame.base.plus(index));
}

/** @inline */
function pushItem<Item>(): Item {
  const slot = reserveSlots(vm.top, 1);
  slot.setBits(Tag.Vector, 0);
  vm.top = slot.plus(1);
  return changetype<Item>(slot);
}

function writeValue(value: Value, parent: i32): void {
  if (value.isString) writeString(value.string, parent);
  else if (value.isNumber) writeNumber(value.number);
  else if (value.isAggregate) writeContainer(value.aggregate, parent);
  else if (value.isBoolean) appendLiteral(value.isTruthy ? "true" : "false");
  else if (value.isNil) appendLiteral("null");
  else if (value.isInteger) appendPlainValue(value);
  else if (value.isVector) writeVector(value.x, value.y, value.z);
  else refuse(parent, "a %s", typeName(value));
}

/** @inline */
function writeNumber(value: f64): void {
  if (isFinite(value)) appendNumber(value);
  else appendLiteral("null");
}

function writeVector(x: f32, y: f32, z: f32): void {
  open(Char.OpenBracket);
  for (let index = 0; index < 3; index++) {
    beginItem(index == 0);
    writeNumber(index == 0 ? x : index == 1 ? y : z);
  }
  close(Char.CloseBracket, false);
}

function writeString(string: LuauString, parent: i32): void {
  const end = endOf(string);
  let stop = skipPlainText(string.bytes, end);
  const length = stop - string.bytes;
  const target = writeByte(reserveText(length + 2), Char.Quote);
  copyBytesInline(target, string.bytes, length);
  text.length += length + 1;
  if (stop == end) {
    writeByte(target + length, Char.Quote);
    text.length++;
    return;
  }
  do {
    if (readByte(stop) >= FIRST_NON_ASCII) refuse(parent, "a string that is not UTF-8");
    writeEscape(readByte(stop));
    const next = stop + 1;
    stop = skipPlainText(next, end);
    appendBytes(next, i32(stop - next));
    chargeIfDue();
  } while (stop != end);
  appendByte(Char.Quote);
}

function writeEscape(byte: i32): void {
  appendByte(Char.Backslash);
  const short = indexOfByte(ESCAPED_BYTES, byte);
  if (short >= 0) return appendByte(ESCAPE_LETTERS.charCodeAt(short));
  appendLiteral("u00");
  appendByte(HEX_DIGITS.charCodeAt(byte >> 4));
  appendByte(HEX_DIGITS.charCodeAt(byte & 15));
}

/** @inline */
function chargeIfDue(): void {
  if (text.length - encoder.charged >= BYTES_PER_CHARGE) charge();
}

/** @inline */
function open(bracket: i32): void {
  encoder.depth++;
  appendByte(bracket);
}

/** @inline */
function beginItem(isFirst: bool): void {
  chargeIfDue();
  if (!isFirst) appendByte(Char.Comma);
  if (encoder.isPretty) breakLine();
}

/** @inline */
function close(bracket: i32, isEmpty: bool): void {
  encoder.depth--;
  if (encoder.isPretty && !isEmpty) breakLine();
  appendByte(bracket);
}

function breakLine(): void {
  const width = usize(encoder.depth * INDENT);
  const start = writeByte(reserveText(1 + width + sizeof<v128>()), Char.Newline);
  for (let at = start; at < start + width; at += sizeof<v128>()) {
    v128.store(at, i8x16.splat(i8(Char.Space)));
  }
  text.length += 1 + width;
}

function writeContainer(container: Aggregate, parent: i32): void {
  if (encoder.depth == MAX_JSON_DEPTH) refuse(NO_LEVEL, "tables that are nested so deeply");
  const level = argumentCount();
  const opened = pushItem<Level>();
  opened.container = container;
  opened.parent = parent;

  if (container.kind == Tag.Record) {
    const record = changetype<LuauRecord>(container);
    pushFields(record.schema, record.fields);
    writeObject(level);
  } else {
    const table = changetype<Table>(container);
    const length = lastElementOf(table);
    if (length == 0 || !encoder.dropsExtras) pushEntries(table, length, parent);
    if (length == 0) writeObject(level);
    else writeArray(table, length, level);
  }
  vm.top = vm.frame.base.plus(level);
}

/** Unlike `#`, it goes past every hole in the array part. */
function lastElementOf(table: Table): i32 {
  const length = tableLength(table);
  let index = table.arraySize;
  for (; index > length && table.element(index).isNil; index--) watchTurn(index);
  return index;
}

/** The entries outside the array part. A table that has `length` elements must have none. */
function pushEntries(table: Table, length: i32, parent: i32): void {
  const below = argumentCount();
  if (!table.isDictionary) pushFields(table.shape, table.fieldAt(0));
  for (let position = table.arraySize; table.isDictionary;) {
    position = nextEntry(table, position, pair);
    if (position == TRAVERSAL_END) break;
    if (!pair.isString) refuseKey(parent, pair);
    const key = pair.string;
    watchTurn(argumentCount());
    pushEntry(key, findField(table, key));
  }
  if (length == 0 || argumentCount() == below) return;
  refuse(parent, "an array that also has the key '%s'", shown(entryAt(below).key));
}

function refuseKey(parent: i32, key: Value): void {
  if (!key.isNumber) refuse(parent, "a table with a %s as a key", typeName(key));
  refuse(parent, "a table that is no array but has the key %s", numberToString(key.number));
}

/** @inline */
function pushFields(shape: Shape, fields: Value): void {
  for (let step: Shape | null = shape; step; step = step.parent) {
    const key = step.key;
    const value = fields.plus(i32(step.count) - 1);
    if (key && !value.isNil) pushEntry(key, value);
  }
}

/** @inline */
function pushEntry(key: LuauString, value: Value): void {
  const entry = pushItem<Entry>();
  entry.key = key;
  entry.value = value;
  // What follows a shorter key in its cell is not zero.
  const mask = u32((u64(1) << (8 * min(key.length, 4))) - 1);
  entry.prefix = bswap<u32>(load<u32>(key.bytes) & mask);
}

/** Whether the value leads back to a container that is open. */
function isCyclic(value: Value, innermost: i32): bool {
  for (let level = innermost; level != NO_LEVEL; level = levelAt(level).parent) {
    if (levelAt(level).container != value.aggregate) continue;
    if (!encoder.dropsExtras) refuse(innermost, "a table that contains itself");
    return true;
  }
  return false;
}

function writeArray(table: Table, length: i32, level: i32): void {
  open(Char.OpenBracket);
  let isFirst = true;
  for (let index = 1; index <= length; index++) {
    const element = table.element(index);
    levelAt(level).item = index;
    if (element.isAggregate && isCyclic(element, level)) {
      watchTurn(index);
      continue;
    }
    beginItem(isFirst);
    isFirst = false;
    writeValue(element, level);
  }
  close(Char.CloseBracket, isFirst);
}

/** Its entries are on top of its level. */
function writeObject(level: i32): void {
  const top = argumentCount() - 1;
  sortDownwards(level + 1, top - level);
  open(Char.OpenBrace);
  let isFirst = true;
  for (let index = top; index > level; index--) {
    const value = entryAt(index).value;
    levelAt(level).item = -index;
    if (value.isAggregate && isCyclic(value, level)) continue;
    beginItem(isFirst);
    isFirst = false;
    writeString(entryAt(index).key, levelAt(level).parent);
    appendByte(Char.Colon);
    if (encoder.isPretty) appendByte(Char.Space);
    writeValue(value, level);
  }
  close(Char.CloseBrace, isFirst);
}

/**
 * Shell's sort, which for a few entries is an insertion sort. The greatest key comes first, since a shape
 * gives its last field first, and so what has been decoded from sorted text is in order already.
 */
function sortDownwards(first: i32, count: i32): void {
  const entries = vm.frame.base.plus(first);
  for (let gap = count; gap > 1;) {
    gap = ((gap * 7) >> 4) | 1;
    if (gap < 5) gap = 1;
    for (let next = gap; next < count; next++) {
      watchTurn(next);
      const moved = v128.load(entries.plus(next).address);
      const key = changetype<Entry>(entries.plus(next)).key;
      const prefix = changetype<Entry>(entries.plus(next)).prefix;
      let at = next;
      for (; at >= gap; at -= gap) {
        const other = changetype<Entry>(entries.plus(at - gap));
        if (other.prefix == prefix ? compareStrings(other.key, key) > 0 : other.prefix > prefix) {
          break;
        }
        v128.store(entries.plus(at).address, v128.load(changetype<usize>(other)));
      }
      v128.store(entries.plus(at).address, moved);
    }
  }
}

function shown(key: LuauString): LuauString {
  return intern(key.bytes, min(key.length, MAX_SHOWN_KEY));
}

/** The culprit is what `level` is writing. */
function refuse(level: i32, culprit: string, detail: LuauString | null = null): void {
  const start = beginText();
  appendFormatted(culprit, detail);
  const what = finishText(start);
  if (level != NO_LEVEL) {
    appendLiteral(" (at value");
    appendPath(level);
    appendLiteral(")");
  }
  builtinError("cannot encode %s%s", what, finishText(start));
}

function appendPath(level: i32): void {
  const item = levelAt(level).item;
  if (levelAt(level).parent != NO_LEVEL) appendPath(levelAt(level).parent);
  if (item > 0) appendFormatted("[%s]", numberToString(item));
  else appendFormatted(".%s", shown(entryAt(-item).key));
}
