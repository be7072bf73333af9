/** One bit for each register. */
export type RegisterSet = bigint;

export function registerRange(first: number, count: number): RegisterSet {
  return ((1n << BigInt(Math.max(count, 0))) - 1n) << BigInt(first);
}

export function hasRegister(set: RegisterSet, register: number): boolean {
  return ((set >> BigInt(register)) & 1n) !== 0n;
}
