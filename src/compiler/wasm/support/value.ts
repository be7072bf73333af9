// Values that are known at compile time. Wherever one is optional, null means "not known".

import { ValueType } from "../kinds";

/** Nil and the booleans are no more than this. Strings are `Text`. */
@unmanaged
export class Value {
  constructor(readonly type: ValueType) {}

  get isTruthy(): bool {
    return this.type > ValueType.False;
  }
}

@unmanaged
export class NumberValue extends Value {
  constructor(readonly number: f64) {
    super(ValueType.Number);
  }
}

@unmanaged
export class IntegerValue extends Value {
  constructor(readonly integer: i64) {
    super(ValueType.Integer);
  }
}

@unmanaged
export class Vector extends Value {
  constructor(
    readonly x: f32,
    readonly y: f32,
    readonly z: f32,
  ) {
    super(ValueType.Vector);
  }
}

export const NIL = changetype<Value>(memory.data<i32>([ValueType.Nil]));
export const FALSE = changetype<Value>(memory.data<i32>([ValueType.False]));
export const TRUE = changetype<Value>(memory.data<i32>([ValueType.True]));

export function hasType(value: Value | null, type: ValueType): bool {
  return value != null && value.type == type;
}

/** NaN for anything but a number. No known number is NaN. */
export function numberIn(value: Value | null): f64 {
  return hasType(value, ValueType.Number) ? (value as NumberValue).number : NaN;
}

export function booleanValue(truth: bool): Value {
  return truth ? TRUE : FALSE;
}

/** A NaN is left for the VM to compute: scripts can see its sign and payload. */
export function numberValue(number: f64): Value | null {
  return isNaN(number) ? null : new NumberValue(number);
}

export function vectorValue(x: f64, y: f64, z: f64): Vector | null {
  return isNaN(x) || isNaN(y) || isNaN(z) ? null : new Vector(f32(x), f32(y), f32(z));
}
