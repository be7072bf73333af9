// A table comes back with the very nodes that it had, since they decide its order from then on.

import { MAX_SHAPE_FIELDS, MAX_TABLE_BITS } from "../../abi/limits";
import { Item, SavedTableFlag, SaveFault, SaveList } from "../../abi/save";
import { NO_FIELD, ShapeKind, TableFlag, Tag } from "../../abi/tags";
import { ceilLog2 } from "../../heap/bytes";
import { Char } from "../../heap/characters";
import { allocate } from "../../heap/gc/allocator";
import { HashPart, newHashPart, Node } from "../../heap/objects/hash-part";
import { hashKey } from "../../heap/objects/key-hashes";
import { HeapObject } from "../../heap/objects/object";
import { admitGuest, indexIn } from "../../heap/objects/placement";
import { newShapeTable, Schema, schemaOf } from "../../heap/objects/record";
import {
  dictionaryShape,
  extendedShape,
  newRootShape,
  recordRoot,
  rehashedShape,
  rootShape,
  searchFieldOffset,
  Shape,
} from "../../heap/objects/shape";
import { hashAsKey, LuauString } from "../../heap/objects/string";
import { initializeTable, newTableOfShape, setFrozen, Table } from "../../heap/objects/table";
import { becomeDictionary, MIN_FIELD_BLOCK, moveFields } from "../../heap/objects/table-growth";
import { Value, VALUE_SIZE } from "../../heap/objects/value";
import { demand, expectValues, readAtMost, readByte, readCount, readWord } from "./input";
import { addTo, addZeros, listOf, sizeOf, WORD, wordIn } from "./lists";
import { partOf, readItem, readOptionalTable, readValue, readValues } from "./read-values";

/** A layout's order soon repeats as its array part grows, so none has nearly so many. */
const MAX_LAYOUT_STEPS = 8 * MAX_SHAPE_FIELDS;
const MAX_PART_SIZE = 1 << MAX_TABLE_BITS;
/** The `hash` of a layout that the tree of shapes has had no room for. Its tables become dictionaries. */
const STRAY: u32 = 1;

const key = changetype<Value>(memory.data(offsetof<Value>(), 16));
/** For finding keys that are there twice. No graph can be made to collide under it. */
const MULTIPLIER = memory.data(sizeof<u64>(), 8);

export function beginTables(secret: f64): void {
  store<u64>(MULTIPLIER, (reinterpret<u64>(secret) * 0x9e3779b97f4a7c15) | 1);
}

function readString(item: i32): LuauString {
  return changetype<LuauString>(partOf(item, Item.String, Tag.String));
}

/** Leaves them in the scratch list. */
function readSteps(): void {
  listOf(SaveList.Scratch).length = 0;
  for (let left = readAtMost(MAX_LAYOUT_STEPS, SaveFault.Layout); left > 0; left--) {
    const item = readByte();
    addTo(SaveList.Scratch, item == Item.Nil ? 0 : readString(item).address);
  }
}

/** Null if a shape on the way has too many children already. */
function replaySteps(root: Shape): Shape | null {
  let shape: Shape | null = root;
  for (let index: usize = 0; shape && index < sizeOf(SaveList.Scratch); index++) {
    const name = changetype<LuauString | null>(wordIn(SaveList.Scratch, index));
    const hasRoom = i32(shape.count) < MAX_SHAPE_FIELDS;
    const isSound = name ? hasRoom && searchFieldOffset(shape, name) == NO_FIELD : shape.count > 0;
    demand(isSound, SaveFault.Layout);
    shape = name ? extendedShape(shape, name) : rehashedShape(shape);
  }
  return shape;
}

export function readLayout(): Shape {
  const root = rootShape(readAtMost(MAX_SHAPE_FIELDS, SaveFault.Layout));
  readSteps();
  const shape = replaySteps(root);
  if (shape) return shape;
  const ownRoot = newRootShape();
  ownRoot.hashSize = root.hashSize;
  const stray = replaySteps(ownRoot)!;
  stray.hash = STRAY;
  return stray;
}

export function readSchema(): Schema {
  const name = readString(readByte());
  const isPositional = readAtMost(1, SaveFault.Schema) != 0;
  demand(name.byteAt(0) == Char.Dollar && readCount() == 0, SaveFault.Schema);
  readSteps();
  for (let index: usize = 0; index < sizeOf(SaveList.Scratch); index++)
    demand(wordIn(SaveList.Scratch, index) != 0, SaveFault.Schema);
  const fields = replaySteps(recordRoot());
  return schemaOf(fields ? fields : replaySteps(newRootShape())!, name, isPositional);
}

/** With a schema it is a shape table. */
export function introduceTable(schema: HeapObject | null, existing: Table | null): Table {
  const item = readByte();
  const shape =
    item == Item.Nil ? dictionaryShape() : changetype<Shape>(partOf(item, Item.Layout, Tag.Shape));
  demand(shape.flags != ShapeKind.Schema, SaveFault.Type);
  const count = expectValues(shape.count);
  if (!schema && !existing) return newTableOfShape(shape);

  const table = existing ? existing : newShapeTable(changetype<Schema>(schema));
  initializeTable(table, shape, 0);
  table.flags &= u8(TableFlag.RecordShape);
  if (count > 0) moveFields(table, 0, max(count, MIN_FIELD_BLOCK));
  return table;
}

export function readTable(table: Table): void {
  const flags = readAtMost(SavedTableFlag.Frozen | SavedTableFlag.Safe, SaveFault.Table);
  table.metatable = readOptionalTable();
  const size = expectValues(readAtMost(MAX_PART_SIZE, SaveFault.Table));
  if (size > 0) {
    table.array = changetype<Value>(allocate(usize(size) * VALUE_SIZE));
    table.arraySize = size;
    readValues(table.array, size);
    table.boundary = readAtMost(size, SaveFault.Table);
  }
  if (table.isDictionary) table.storage = readHashPart().address;
  else readValues(table.fieldAt(0), table.shape.count);
  if (table.shape.hash == STRAY) becomeDictionary(table);
  if (flags & SavedTableFlag.Frozen) setFrozen(table, true);
  if (flags & SavedTableFlag.Safe) addTo(SaveList.Pending, table.address);
  if (size > 0 && table.isDictionary) checkNoElementIn(table);
}

function readHashPart(): HashPart {
  const size = expectValues(readAtMost(MAX_PART_SIZE, SaveFault.Table));
  demand((size & (size - 1)) == 0, SaveFault.Table);
  const searched = readAtMost(size, SaveFault.Table);
  const hash = newHashPart(size);
  if (size == 0) return hash;
  hash.searched = searched;
  for (let index = 0; index < size; index++) readNode(hash.nodeAt(index));
  linkRings(hash);
  checkKeysDiffer(hash);
  return hash;
}

function readNode(node: Node): void {
  const item = readByte();
  if (item == Item.Nil) return;
  if (item == Item.RemovedKey) {
    node.link = Tag.DeadKey;
    node.keyZ = readWord();
    const length = readCount();
    demand(length == 0 || length % 2 == 1, SaveFault.Key);
    if (length != 0) node.keyPayload = (u64(readWord()) << 32) | u64(length);
    return;
  }
  readItem(item, key, Tag.Buffer);
  if (key.isString) hashAsKey(key.string);
  else demand(mayBeKey(key), SaveFault.Key);
  node.keyPayload = key.payload;
  node.keyZ = u32(key.tagWord >> 32);
  node.link = key.tag;
  readValue(node.value);
}

function mayBeKey(value: Value): bool {
  if (value.isCollectable) return value.object.hash != 0;
  if (value.isVector) return !isNaN(value.x) && !isNaN(value.y) && !isNaN(value.z);
  return !value.isNumber || !isNaN(value.number);
}

function homeOf(hash: HashPart, node: Node): Node {
  const tag = node.keyTag;
  return hash.home(tag == Tag.DeadKey ? node.keyZ : hashKey(tag, node.keyPayload, node.keyZ));
}

/** The order within a ring is nothing that a script can tell, so a save does not have the links. */
function linkRings(hash: HashPart): void {
  for (let index = 0; index < hash.size; index++) {
    const node = hash.nodeAt(index);
    const tag = node.keyTag;
    const home = tag == Tag.Nil ? node : homeOf(hash, node);
    if (home == node) continue;
    demand(home.keyTag != Tag.Nil && homeOf(hash, home) == home, SaveFault.Key);
    admitGuest(home, node).setKeyTag(tag);
  }
}

/** Adding zero takes the sign off a zero, so keys that are equal have the same bits. */
function bitsOf(node: Node): u64 {
  const payload = node.keyPayload;
  if (node.keyTag == Tag.Number) return reinterpret<u64>(reinterpret<f64>(payload) + 0);
  if (node.keyTag != Tag.Vector) return payload;
  return (u64(unsignedZero(u32(payload >> 32))) << 32) | u64(unsignedZero(u32(payload)));
}

function unsignedZero(component: u32): u32 {
  return component << 1 == 0 ? 0 : component;
}

/** It does not search the rings, which a graph can make as long as it likes. Only a key in a ring can have a twin. */
function checkKeysDiffer(hash: HashPart): void {
  const bits = ceilLog2(hash.size) + 1;
  const mask = (usize(1) << bits) - 1;
  const multiplier = load<u64>(MULTIPLIER);
  listOf(SaveList.Scratch).length = 0;
  const places = addZeros(SaveList.Scratch, (mask + 1) * WORD);
  for (let index = 0; index < hash.size; index++) {
    const node = hash.nodeAt(index);
    if (node.next == node || node.keyTag == Tag.DeadKey) continue;
    const payload = bitsOf(node);
    const z = unsignedZero(node.keyZ);
    const mixed = (rotl<u64>(payload * multiplier, 32) + z) * multiplier;
    let place = usize(mixed >> u64(64 - bits));
    for (let other: Node | null; (other = load<Node | null>(places + place * WORD));) {
      const isTwin =
        other.keyTag == node.keyTag && bitsOf(other) == payload && unsignedZero(other.keyZ) == z;
      demand(!isTwin, SaveFault.DuplicateKey);
      place = (place + 1) & mask;
    }
    store<Node>(places + place * WORD, node);
  }
}

function checkNoElementIn(table: Table): void {
  const hash = table.hashPart;
  for (let index = 0; index < hash.size; index++) {
    const node = hash.nodeAt(index);
    demand(node.value.isNil || !table.hasElement(indexIn(node)), SaveFault.DuplicateKey);
  }
}
