/** Luau's `vector`. Its components are rounded to 32-bit floats on the way in. */
export class Vector {
  /** The first component. */
  readonly x: number;
  /** The second. */
  readonly y: number;
  /** The third. */
  readonly z: number;

  /** `z` is zero by default. */
  constructor(x: number, y: number, z = 0) {
    this.x = x;
    this.y = y;
    this.z = z;
  }
}

/** What a host function returns to give a script several results, or none. */
export class Tuple {
  /** The results, in order. */
  readonly values: readonly unknown[];

  /** Takes the results. */
  constructor(...values: unknown[]) {
    this.values = values;
  }
}
