// Luau's values as a debugger holds and shows them. Nothing here runs a script's code or the host's.

import { Tag, ThreadStatus, TRAVERSAL_END } from "../abi/tags.ts";
import type { Address } from "../bridge/core.ts";
import { VECTOR_OFFSETS, type Heap } from "../bridge/heap.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../generated/layout.ts";
import type { Machine } from "../vm/machine.ts";
import { bytesToString } from "../vm/values/strings.ts";

/** A copy, which stays as it is when the stack moves. It keeps no object alive. */
export interface Value {
  readonly tag: Tag;
  /** If it is one. */
  readonly object: Address;
  readonly bytes: Uint8Array;
}

export interface Entry {
  readonly key: Value;
  readonly value: Value;
  /** Where the traversal goes on. */
  readonly next: number;
}

const { HOST_VALUE } = ADDRESS_OF;
/** Of a string's bytes, so many are shown by themselves, and so many inside a table's summary. */
const SHOWN_BYTES = 10_000;
const SUMMARY_BYTES = 24;
const SUMMARY_ENTRIES = 5;
/** So many digits tell any two floats apart. */
const FLOAT_DIGITS = 9;
const KEYWORDS =
  /^(?:and|break|do|else|elseif|end|false|for|function|if|in|local|nil|not|or|repeat|return|then|true|until|while)$/;
const ESCAPES: Record<string, string> = {
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  '"': '\\"',
  "\\": "\\\\",
};
const STATUS_NAMES: Record<ThreadStatus, string> = {
  [ThreadStatus.Fresh]: "not started",
  [ThreadStatus.Running]: "running",
  [ThreadStatus.Resuming]: "resuming",
  [ThreadStatus.Yielded]: "suspended",
  [ThreadStatus.Finished]: "dead",
  [ThreadStatus.Failed]: "dead",
  [ThreadStatus.Parked]: "waiting",
};

export function readValue(heap: Heap, slot: Address): Value {
  const bytes = heap.slice(slot, SIZE_OF.Value).slice();
  return { tag: heap.tagOf(slot), object: heap.objectOf(slot), bytes };
}

/** Gives an address at which the core can read it, until the next call of this or of `makeValue`. */
export function placeValue(heap: Heap, { bytes }: Value): Address {
  heap.bytes.set(bytes, HOST_VALUE);
  return HOST_VALUE;
}

export function makeValue(heap: Heap, write: (slot: Address) => void): Value {
  write(HOST_VALUE);
  return readValue(heap, HOST_VALUE);
}

export function objectValue(heap: Heap, tag: Tag, object: Address): Value {
  return makeValue(heap, (slot) => heap.setValue(slot, tag, object));
}

export function numberValue(heap: Heap, number: number): Value {
  return makeValue(heap, (slot) => heap.setNumber(slot, number));
}

/** For a slot of a stack, a cell or a closure, any of which the collector may have scanned already. */
export function storeValue(heap: Heap, slot: Address, value: Value): void {
  heap.bytes.set(value.bytes, slot);
  const isMarking = heap.state(Layout.State.barrierColor) === heap.state(Layout.State.black);
  if (isMarking) heap.core.shadeValue(value.tag, value.object);
}

export function isSame(left: Value, right: Value): boolean {
  if (left.tag !== right.tag || left.tag <= Tag.True) return left.tag === right.tag;
  if (left.tag >= Tag.String) return left.object === right.object;
  const length = left.tag === Tag.Vector ? SIZE_OF.Value : Float64Array.BYTES_PER_ELEMENT;
  return left.bytes.subarray(0, length).every((byte, index) => byte === right.bytes[index]);
}

export function numberOf({ bytes }: Value): number {
  return new DataView(bytes.buffer).getFloat64(0, true);
}

export function componentsOf({ bytes }: Value): number[] {
  return VECTOR_OFFSETS.map((offset) => {
    const float = new DataView(bytes.buffer).getFloat32(offset, true);
    for (let digits = 1; digits < FLOAT_DIGITS; digits++) {
      const short = Number(float.toPrecision(digits));
      if (Object.is(Math.fround(short), float)) return short;
    }
    return float;
  });
}

/** The first entry from a position of a traversal on. */
export function entryFrom(
  { core, heap, stack }: Machine,
  table: Address,
  position: number,
): Entry | undefined {
  stack.push(Tag.Nil);
  stack.push(Tag.Nil);
  const [value, key] = [stack.pop(), stack.pop()];
  const next = core.nextEntry(table, position, key);
  if (next === TRAVERSAL_END) return undefined;
  return { key: readValue(heap, key), value: readValue(heap, value), next };
}

/** The names of a record's fields, each with its value. */
export function fieldsOf(heap: Heap, record: Address): Omit<Entry, "next">[] {
  return heap.keysOf(heap.get(Layout.LuauRecord.schema, record)).map((key, index) => ({
    key: objectValue(heap, Tag.String, key),
    value: readValue(heap, record + SIZE_OF.LuauRecord + index * SIZE_OF.Value),
  }));
}

export function isIdentifier(text: string): boolean {
  return /^[A-Za-z_]\w*$/.test(text) && !KEYWORDS.test(text);
}

export function statusOf(heap: Heap, thread: Address): string {
  return STATUS_NAMES[heap.get(Layout.Thread.status, thread) as ThreadStatus];
}

/** What `typeof` gives. */
export function typeOf({ core, heap }: Machine, value: Value): string {
  return heap.stringText(core.typeName(placeValue(heap, value)));
}

/** A key as it would be written in a table's constructor. */
export function showKey(machine: Machine, key: Value): string {
  const text = show(machine, key, key.tag !== Tag.String);
  const bare = text.slice(1, -1);
  return key.tag === Tag.String && isIdentifier(bare) ? bare : `[${text}]`;
}

/** As `print` would, but for metamethods, and with more to say of objects. */
export function showPlainly(machine: Machine, value: Value): string {
  if (value.tag !== Tag.String) return show(machine, value);
  const bytes = machine.heap.stringBytes(value.object);
  const text = new TextDecoder().decode(bytes.subarray(0, SHOWN_BYTES));
  return bytes.length > SHOWN_BYTES ? `${text}...` : text;
}

export function show(machine: Machine, value: Value, isBrief = false): string {
  const { heap } = machine;
  const { object } = value;
  const showNumber = (number: number): string =>
    heap.stringText(machine.core.numberToString(number));
  switch (value.tag) {
    case Tag.Nil:
      return "nil";
    case Tag.False:
    case Tag.True:
      return String(value.tag === Tag.True);
    case Tag.Number:
      return showNumber(numberOf(value));
    case Tag.Integer:
      return `${new DataView(value.bytes.buffer).getBigInt64(0, true)}i`;
    case Tag.Vector:
      return `vector(${componentsOf(value).map(showNumber).join(", ")})`;
    case Tag.String:
      return quote(heap.stringBytes(object), isBrief ? SUMMARY_BYTES : SHOWN_BYTES);
    case Tag.Table:
      return isBrief ? "{...}" : summarize(machine, firstEntries(machine, object));
    case Tag.Record: {
      const fields = isBrief ? "{...}" : summarize(machine, fieldsOf(heap, object));
      return `${typeOf(machine, value).replace(/^\$/, "")} ${fields}`;
    }
    case Tag.Function:
      return isBrief ? "function" : showFunction(heap, machine.core.targetOf(object) >>> 0);
    case Tag.Thread:
      return `thread (${statusOf(heap, object)})`;
    case Tag.Buffer:
      return `buffer (${heap.get(Layout.Buffer.length, object)} bytes)`;
    default:
      return typeOf(machine, value);
  }
}

export function functionName(heap: Heap, code: Address): string | undefined {
  const name = heap.get(Layout.Code.name, code);
  return name === 0 ? undefined : heap.stringText(name);
}

function showFunction(heap: Heap, closure: Address): string {
  const code = heap.get(Layout.Closure.code, closure);
  const name = ["function", functionName(heap, code)].filter(Boolean).join(" ");
  if (heap.get(Layout.Code.kind, code) !== Tag.Proto) return name;
  const file = heap.stringText(heap.get(Layout.Proto.chunkName, code));
  return `${name} (${file}:${heap.get(Layout.Proto.lineDefined, code)})`;
}

function quote(bytes: Uint8Array, limit: number): string {
  const text = bytesToString(bytes.subarray(0, limit)).replace(
    // What is not UTF-8 has come as lone surrogates, with the byte in their low half.
    /[^ -~\u0080-\u{10ffff}]|["\\\udc80-\udcff]/gu,
    (unit) => ESCAPES[unit] ?? `\\x${(unit.charCodeAt(0) & 0xff).toString(16).padStart(2, "0")}`,
  );
  return bytes.length > limit ? `"${text}"... (${bytes.length} bytes)` : `"${text}"`;
}

function firstEntries(machine: Machine, table: Address): Entry[] {
  const entries: Entry[] = [];
  for (let entry; entries.length <= SUMMARY_ENTRIES; entries.push(entry)) {
    entry = entryFrom(machine, table, entries.at(-1)?.next ?? 0);
    if (!entry) break;
  }
  return entries;
}

function summarize(machine: Machine, entries: readonly Omit<Entry, "next">[]): string {
  const items = entries.map(({ key, value }, index) => {
    if (index >= SUMMARY_ENTRIES) return "...";
    const isInOrder = key.tag === Tag.Number && numberOf(key) === index + 1;
    const text = show(machine, value, true);
    return isInOrder ? text : `${showKey(machine, key)} = ${text}`;
  });
  return `{${items.slice(0, SUMMARY_ENTRIES + 1).join(", ")}}`;
}
