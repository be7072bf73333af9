import type { LiteralValue } from "../syntax/tree.ts";

/** Its components are already rounded to single precision. */
export interface Vector {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

/** A value known at compile time. Wherever one is optional, `undefined` means "not known". */
export type Value = LiteralValue | Vector;

export function isVector(value: unknown): value is Vector {
  return typeof value === "object" && value !== null && "x" in value;
}

export function isTruthy(value: unknown): boolean {
  return value !== null && value !== false;
}

/**
 * A NaN is left for the VM to compute: scripts can see its sign and payload, which JavaScript
 * does not promise to keep.
 */
export function numberValue(number: number): number | undefined {
  return Number.isNaN(number) ? undefined : number;
}

export function vectorValue(x: number, y: number, z: number): Vector | undefined {
  if ([x, y, z].some(Number.isNaN)) return undefined;
  return { x: Math.fround(x), y: Math.fround(y), z: Math.fround(z) };
}
