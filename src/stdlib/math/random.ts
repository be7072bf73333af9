// `math.random` is Melissa O'Neill's PCG32 on upstream's stream, so a seed gives the same sequence.

import { Table } from "../../heap/objects/table";
import { DECLINED, Intrinsic } from "../../abi/tags";
import { Value } from "../../heap/objects/value";
import {
  argumentCount,
  argumentError,
  builtinError,
  checkInt,
  defineFunction,
  returnNumber,
  truncateToInt,
} from "../api";
import { defineFast, giveNumber } from "../fast-forms";

const MULTIPLIER: u64 = (u64(0x5851f42d) << 32) | 0x4c957f2d;
const INCREMENT: u64 = 105;
const WORD_RANGE = 4294967296.0;

export const RANDOM_STATE = memory.data(sizeof<u64>(), 8);

export function defineRandom(library: Table): void {
  defineFast(library, "random", Intrinsic.MathRandom, random, fastRandom);
  defineFunction(library, "randomseed", reseed);
}

/** `seed` is a whole number. */
export function seedRandom(seed: f64): void {
  store<u64>(RANDOM_STATE, (u64(i64(seed)) + INCREMENT) * MULTIPLIER + INCREMENT);
}

/** @inline */
function nextWord(): u32 {
  const state = load<u64>(RANDOM_STATE);
  store<u64>(RANDOM_STATE, state * MULTIPLIER + INCREMENT);
  return rotr<u32>(u32((state ^ (state >> 18)) >> 27), u32(state >> 59));
}

function reseed(): i32 {
  seedRandom(f64(checkInt(1)));
  return 0;
}

/** @inline */
function nextFraction(): f64 {
  const lowWord = f64(nextWord());
  return (lowWord / WORD_RANGE + f64(nextWord())) / WORD_RANGE;
}

/**
 * How many integers the interval has, or zero if that is all 2³² of them.
 * @inline
 */
function sizeOf(low: i32, high: i32): u32 {
  return u32(high - low + 1);
}

/** @inline */
function nextBetween(low: i32, high: i32): i32 {
  return low + i32((u64(sizeOf(low, high)) * u64(nextWord())) >> 32);
}

function random(): i32 {
  const count = argumentCount();
  if (count == 0) return returnNumber(nextFraction());
  if (count > 2) builtinError("wrong number of arguments");
  const low = count == 2 ? checkInt(1) : 1;
  const high = checkInt(count);
  if (low > high) argumentError(count, "interval is empty");
  if (sizeOf(low, high) == 0) argumentError(count, "interval is too large");
  return returnNumber(nextBetween(low, high));
}

function fastRandom(result: Value, first: Value, second: Value, _: Value, count: i32): i32 {
  if (count == 0) return giveNumber(result, nextFraction());
  const last = count == 1 ? first : second;
  if (count > 2 || !first.isNumber || !last.isNumber) return DECLINED;
  const low = count == 2 ? truncateToInt(first.number) : 1;
  const high = truncateToInt(last.number);
  if (low > high || sizeOf(low, high) == 0) return DECLINED;
  return giveNumber(result, nextBetween(low, high));
}
