import { Closure } from "./closure";
import { Aggregate, HeapObject } from "./object";
import { LuauRecord, ShapeTable } from "./record";
import { LuauString } from "./string";
import { Table } from "./table";
import { Tag } from "../../abi/tags";
import { Thread } from "./thread";
import { Buffer, Userdata } from "./userdata";

export const VALUE_SIZE: usize = 16;
/** Where a vector has its third component. */
export const Z_OFFSET: usize = 12;

/**
 * A reference to sixteen bytes that hold a Luau value.
 *
 * Both halves are always written whole: unused bits are zero, so most values can be compared as
 * bits, and a later eight-byte load never waits on two narrower stores. A vector has x and y in
 * `payload` and z above the tag.
 */
@unmanaged
export class Value {
  payload: u64;
  tagWord: u64;

  @inline get address(): usize {
    return changetype<usize>(this);
  }

  /** The value `count` slots further on. */
  @inline plus(count: i32): Value {
    return changetype<Value>(this.address + usize(count) * VALUE_SIZE);
  }

  @inline slotsAbove(lower: Value): i32 {
    return i32(this.address - lower.address) >> 4;
  }

  @inline get tag(): Tag {
    return load<i32>(this.address, offsetof<Value>("tagWord"));
  }

  @inline get isNil(): bool {
    return this.tag == Tag.Nil;
  }
  @inline get isTruthy(): bool {
    return this.tag > Tag.False;
  }
  @inline get isBoolean(): bool {
    return u32(this.tag - Tag.False) < 2;
  }
  @inline get isNumber(): bool {
    return this.tag == Tag.Number;
  }
  @inline get isInteger(): bool {
    return this.tag == Tag.Integer;
  }
  @inline get isVector(): bool {
    return this.tag == Tag.Vector;
  }
  @inline get isString(): bool {
    return this.tag == Tag.String;
  }
  @inline get isTable(): bool {
    return this.tag == Tag.Table;
  }
  @inline get isRecord(): bool {
    return this.tag == Tag.Record;
  }
  @inline get isAggregate(): bool {
    return u32(this.tag - Tag.Table) < 2;
  }
  @inline get isShapeTable(): bool {
    return this.isTable && this.table.isRecordShape;
  }
  @inline get isFunction(): bool {
    return this.tag == Tag.Function;
  }
  @inline get isCollectable(): bool {
    return this.tag >= Tag.String;
  }

  isWholeWithin(lowest: i32, highest: i32): bool {
    const number = this.number;
    return this.isNumber && number >= lowest && number <= highest && trunc(number) == number;
  }

  @inline get number(): f64 {
    return load<f64>(this.address);
  }
  @inline get integer(): i64 {
    return load<i64>(this.address);
  }
  @inline get x(): f32 {
    return load<f32>(this.address);
  }
  @inline get y(): f32 {
    return load<f32>(this.address, 4);
  }
  @inline get z(): f32 {
    return load<f32>(this.address, Z_OFFSET);
  }
  /**
   * The lanes x, y, 0, z. The tag would read as a denormal, which is slow. One wide load would also have
   * to wait for the two stores of a copy.
   */
  @inline get lanes(): v128 {
    return v128.load32_lane(this.address, v128.load64_zero(this.address), 3, Z_OFFSET);
  }
  @inline get object(): HeapObject {
    return load<HeapObject>(this.address);
  }
  @inline get string(): LuauString {
    return load<LuauString>(this.address);
  }
  @inline get table(): Table {
    return load<Table>(this.address);
  }
  @inline get record(): LuauRecord {
    return load<LuauRecord>(this.address);
  }
  @inline get aggregate(): Aggregate {
    return load<Aggregate>(this.address);
  }
  @inline get shapeTable(): ShapeTable {
    return load<ShapeTable>(this.address);
  }
  @inline get closure(): Closure {
    return load<Closure>(this.address);
  }
  @inline get userdata(): Userdata {
    return load<Userdata>(this.address);
  }
  @inline get thread(): Thread {
    return load<Thread>(this.address);
  }
  @inline get buffer(): Buffer {
    return load<Buffer>(this.address);
  }

  @inline set(source: Value): void {
    const tagWord = source.tagWord;
    this.payload = source.payload;
    this.tagWord = tagWord;
  }
  /** Returns whether it did. */
  @inline setUnlessNil(source: Value): bool {
    const tagWord = source.tagWord;
    if (tagWord == u64(Tag.Nil)) return false;
    this.payload = source.payload;
    this.tagWord = tagWord;
    return true;
  }
  @inline setBits(tag: Tag, payload: u64): void {
    this.payload = payload;
    this.tagWord = u64(u32(tag));
  }
  @inline setNil(): void {
    this.setBits(Tag.Nil, 0);
  }
  @inline setBoolean(value: bool): void {
    this.setBits(Tag.False + i32(value), 0);
  }
  @inline setNumber(value: f64): void {
    store<f64>(this.address, value);
    this.tagWord = u64(Tag.Number);
  }
  @inline setInteger(value: i64): void {
    this.setBits(Tag.Integer, u64(value));
  }
  @inline setLanes(lanes: v128): void {
    v128.store(this.address, i32x4.replace_lane(lanes, 2, Tag.Vector));
  }
  @inline setVector(x: f32, y: f32, z: f32): void {
    this.setLanes(f32x4(x, y, 0, z));
  }
  @inline setObject(object: HeapObject): void {
    this.setBits(object.kind, u64(object.address));
  }
  @inline setString(value: LuauString): void {
    this.setBits(Tag.String, u64(value.address));
  }
  @inline setTable(value: Table): void {
    this.setBits(Tag.Table, u64(value.address));
  }
}

/** What a lookup returns when there is no slot. It reads as nil and must never be written. */
export const ABSENT = changetype<Value>(memory.data(16, 16));

/**
 * Equality without metamethods.
 * @inline
 */
export function rawEquals(left: Value, right: Value): bool {
  const tag = left.tag;
  if (tag != right.tag) return false;
  if (tag == Tag.Number) return left.number == right.number;
  if (tag == Tag.Vector) return left.x == right.x && left.y == right.y && left.z == right.z;
  return left.payload == right.payload;
}

/**
 * Copies upwards through the ranges, so `target` may overlap `source` from below.
 * @inline
 */
export function moveValuesDown(target: Value, source: Value, count: i32): void {
  for (let index = 0; index < count; index++) target.plus(index).set(source.plus(index));
}

/**
 * Copies downwards through the ranges, so `target` may overlap `source` from above.
 * @inline
 */
export function moveValuesUp(target: Value, source: Value, count: i32): void {
  for (let index = count - 1; index >= 0; index--) target.plus(index).set(source.plus(index));
}

/** @inline */
export function exchangeValues(one: Value, other: Value): void {
  const payload = one.payload;
  const tagWord = one.tagWord;
  one.set(other);
  other.payload = payload;
  other.tagWord = tagWord;
}

/**
 * Sets `values[from]` up to but not including `values[to]` to nil.
 * @inline
 */
export function padWithNil(values: Value, from: i32, to: i32): void {
  for (let index = from; index < to; index++) values.plus(index).setNil();
}
