/** Luau's `vector`. Its components are rounded to 32-bit floats on the way in. */
export class Vector {
  readonly x: number;
  readonly y: number;
  readonly z: number;

  constructor(x: number, y: number, z = 0) {
    this.x = x;
    this.y = y;
    this.z = z;
  }
}

/** What a host function returns to give a script several results, or none. */
export class Tuple {
  readonly values: readonly unknown[];

  constructor(...values: unknown[]) {
    this.values = values;
  }
}
