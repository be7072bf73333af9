// `math.noise`: Ken Perlin's improved noise (2002), in single precision as upstream computes it.

import { argument, checkNumber, returnNumber, truncateToInt } from "../api";

/** The permutation that Perlin published. */
const PERMUTATION = memory.data<u8>([
  151, 160, 137, 91, 90, 15, 131, 13, 201, 95, 96, 53, 194, 233, 7, 225, 140, 36, 103, 30, 69, 142,
  8, 99, 37, 240, 21, 10, 23, 190, 6, 148, 247, 120, 234, 75, 0, 26, 197, 62, 94, 252, 219, 203,
  117, 35, 11, 32, 57, 177, 33, 88, 237, 149, 56, 87, 174, 20, 125, 136, 171, 168, 68, 175, 74, 165,
  71, 134, 139, 48, 27, 166, 77, 146, 158, 231, 83, 111, 229, 122, 60, 211, 133, 230, 220, 105, 92,
  41, 55, 46, 245, 40, 244, 102, 143, 54, 65, 25, 63, 161, 1, 216, 80, 73, 209, 76, 132, 187, 208,
  89, 18, 169, 200, 196, 135, 130, 116, 188, 159, 86, 164, 100, 109, 198, 173, 186, 3, 64, 52, 217,
  226, 250, 124, 123, 5, 202, 38, 147, 118, 126, 255, 82, 85, 212, 207, 206, 59, 227, 47, 16, 58,
  17, 182, 189, 28, 42, 223, 183, 170, 213, 119, 248, 152, 2, 44, 154, 163, 70, 221, 153, 101, 155,
  167, 43, 172, 9, 129, 22, 39, 253, 19, 98, 108, 110, 79, 113, 224, 232, 178, 185, 112, 104, 218,
  246, 97, 228, 251, 34, 242, 193, 238, 210, 144, 12, 191, 179, 162, 241, 81, 51, 145, 235, 249, 14,
  239, 107, 49, 192, 214, 31, 181, 199, 106, 157, 184, 84, 204, 176, 115, 121, 50, 45, 127, 4, 150,
  254, 138, 236, 205, 93, 222, 114, 67, 29, 24, 72, 243, 141, 128, 195, 78, 66, 215, 61, 156, 180,
]);

/** His sixteen gradients, by component. */
const GRADIENT_X = memory.data<f32>([1, -1, 1, -1, 1, -1, 1, -1, 0, 0, 0, 0, 1, 0, -1, 0]);
const GRADIENT_Y = memory.data<f32>([1, 1, -1, -1, 0, 0, 0, 0, 1, -1, 1, -1, 1, -1, 1, -1]);
const GRADIENT_Z = memory.data<f32>([0, 0, 0, 0, 1, 1, -1, -1, 1, 1, -1, -1, 0, 1, 0, -1]);

export function noise(): i32 {
  const x = f32(checkNumber(1));
  const y = f32(argument(2).isNil ? 0 : checkNumber(2));
  const z = f32(argument(3).isNil ? 0 : checkNumber(3));
  return returnNumber(noiseAt(x, y, z));
}

export function noiseAt(x: f32, y: f32, z: f32): f32 {
  const column = truncateToInt(floor(x));
  const row = truncateToInt(floor(y));
  const layer = truncateToInt(floor(z));
  const left = permute(column) + row;
  const right = permute(column + 1) + row;
  const dx = x - floor(x);
  const dy = y - floor(y);
  const dz = z - floor(z);
  const near = alongFace(left, right, layer, dx, dy, dz);
  const far = alongFace(left, right, layer + 1, dx, dy, dz - 1);
  return blend(dz, near, far);
}

/**
 * Blends the four corners of one face of the cell, which the point is `dx`, `dy` and `dz` from.
 * @inline
 */
function alongFace(left: i32, right: i32, layer: i32, dx: f32, dy: f32, dz: f32): f32 {
  const lower = alongEdge(permute(left) + layer, permute(right) + layer, dx, dy, dz);
  const upper = alongEdge(permute(left + 1) + layer, permute(right + 1) + layer, dx, dy - 1, dz);
  return blend(dy, lower, upper);
}

/** @inline */
function alongEdge(left: i32, right: i32, dx: f32, dy: f32, dz: f32): f32 {
  return blend(dx, slope(left, dx, dy, dz), slope(right, dx - 1, dy, dz));
}

/** @inline */
function slope(corner: i32, dx: f32, dy: f32, dz: f32): f32 {
  const gradient = usize(permute(corner) & 15) * sizeof<f32>();
  return (
    load<f32>(GRADIENT_X + gradient) * dx +
    load<f32>(GRADIENT_Y + gradient) * dy +
    load<f32>(GRADIENT_Z + gradient) * dz
  );
}

/** @inline */
function permute(index: i32): i32 {
  return i32(load<u8>(PERMUTATION + usize(index & 255)));
}

/**
 * Goes from `start` to `end` along the curve 6t⁵ − 15t⁴ + 10t³.
 * @inline
 */
function blend(t: f32, start: f32, end: f32): f32 {
  return start + t * t * t * (t * (t * 6 - 15) + 10) * (end - start);
}
