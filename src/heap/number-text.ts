export const MAX_NUMBER_LENGTH: usize = 48;
export function formatNumber(target: usize, value: f64): i32 {
  const count = i32(dtoa_buffered(target, value));
  for (let index = 0; index < count; index++)
    store<u8>(target + index, load<u16>(target + index * 2));
  return load<u16>(target + count - 2) == 0x302e ? count - 2 : count;
}
/** Reads all `length` bytes as a number, as `tonumber` does. Returns false if they are none. */
export function parseNumber(bytes: usize, length: i32, result: Value): bool {
  let n: f64 = 0;
  for (let i = 0; i < length; i++) {
    const d = i32(load<u8>(bytes + i)) - 48;
    if (u32(d) > 9) return false;
    n = n * 10 + d;
  }
  result.setNumber(n);
  return length > 0;
}
import { dtoa_buffered } from "util/number";
import { Value } from "./value";
