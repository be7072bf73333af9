// `math.random` is Melissa O'Neill's PCG32 on upstream's stream, so a seed gives the same sequence.

import { Table } from "../heap/table";
import { DECLINED, Intrinsic } from "../heap/tags";
import { Value } from "../heap/value";
import {
  argumentCount,
  argumentError,
  builtinError,
  checkInt,
  defineFunction,
  truncateToInt,
} from "./api";
import { defineFast, giveNumber, returnForNumbers } from "./fast-forms";
import { randomSeed } from "./system";

const MULTIPLIER: u64 = (u64(0x5851f42d) << 32) | 0x4c957f2d;
const INCREMENT: u64 = 105;
const WORD_RANGE = 4294967296.0;

const STATE = memory.data(sizeof<u64>(), 8);

export function defineRandom(library: Table): void {
  seed(u64(randomSeed()));
  defineFast(library, "random", Intrinsic.MathRandom, random, fastRandom);
  defineFunction(library, "randomseed", reseed);
}

function seed(value: u64): void {
  store<u64>(STATE, (value + INCREMENT) * MULTIPLIER + INCREMENT);
}

/** @inline */
function nextWord(): u32 {
  const state = load<u64>(STATE);
  store<u64>(STATE, state * MULTIPLIER + INCREMENT);
  return rotr<u32>(u32((state ^ (state >> 18)) >> 27), u32(state >> 59));
}

function reseed(): i32 {
  seed(u64(i64(checkInt(1))));
  return 0;
}

function random(): i32 {
  const count = argumentCount();
  if (count > 2) builtinError("wrong number of arguments");
  if (count > 0) {
    const low = count == 2 ? checkInt(1) : 1;
    const high = checkInt(count);
    if (low > high) argumentError(count, "interval is empty");
    if (high - low + 1 == 0) argumentError(count, "interval is too large");
  }
  return returnForNumbers(count);
}

function fastRandom(result: Value, first: Value, second: Value, _: Value, count: i32): i32 {
  if (count == 0) {
    const lowWord = f64(nextWord());
    return giveNumber(result, (lowWord / WORD_RANGE + f64(nextWord())) / WORD_RANGE);
  }
  const last = count == 1 ? first : second;
  if (count > 2 || !first.isNumber || !last.isNumber) return DECLINED;
  const low = count == 2 ? truncateToInt(first.number) : 1;
  const high = truncateToInt(last.number);
  const choices = u32(high - low + 1);
  if (low > high || choices == 0) return DECLINED;
  return giveNumber(result, low + i32((u64(choices) * u64(nextWord())) >> 32));
}
