// `collectgarbage`. A builtin's call is a safepoint: all its callers' values are in the stack.

import { heapBytes } from "../../heap/gc/allocator";
import { consultHost } from "../../heap/clock";
import { collectFully, collectStep, setCollectorStopped } from "../../heap/gc/collector";
import { vm } from "../../heap/state";
import { LuauString } from "../../heap/objects/string";
import { chargeSteps } from "../../interp/interrupt";
import {
  argument,
  builtinError,
  checkString,
  optionalInt,
  returnBoolean,
  returnNumber,
} from "../api";

const KILOBYTE = 1024;
/** A step of this many kilobytes, or of a negative number, is enough for any cycle. */
const MAX_STEP = i32(usize.MAX_VALUE / usize(KILOBYTE));
/** Not by the size of the heap, which differs between the tiers. */
const STEPS_PER_COLLECTION = 2000;

// Upstream's three settings, at its defaults. They are kept for scripts to read back, and do not
// change the pace of this collector.
export const COLLECTOR_SETTING_COUNT: usize = 3;
export const COLLECTOR_SETTINGS = memory.data<i32>([200, 200, 1]);
const GOAL = COLLECTOR_SETTINGS;
const STEP_MULTIPLIER = GOAL + sizeof<i32>();
const STEP_SIZE = STEP_MULTIPLIER + sizeof<i32>();

export function heapKilobytes(): i32 {
  return i32(heapBytes() / usize(KILOBYTE));
}

export function collectGarbage(): i32 {
  if (argument(1).isNil) return collect();
  const option = checkString(1);
  if (spells(option, "count")) return returnNumber(heapKilobytes());
  if (spells(option, "collect")) return collect();
  if (spells(option, "step")) return step();
  if (spells(option, "isrunning")) return returnBoolean(!vm.isCollectorStopped);
  if (spells(option, "stop")) return setStopped(true);
  if (spells(option, "restart")) return setStopped(false);
  if (spells(option, "setgoal")) return exchange(GOAL);
  if (spells(option, "setstepmul")) return exchange(STEP_MULTIPLIER);
  if (spells(option, "setstepsize")) return exchange(STEP_SIZE);
  builtinError("collectgarbage must be called with 'count' or 'collect'");
  return unreachable();
}

/** It allocates nothing, since a script may be collecting because memory is full. */
function spells(option: LuauString, word: string): bool {
  for (let index = 0; index < word.length; index++) {
    if (option.byteAt(index) != word.charCodeAt(index)) return false;
  }
  return option.length == word.length;
}

function chargeCollection(steps: i32): void {
  chargeSteps(steps);
  if (vm.isTimed) consultHost();
}

function collect(): i32 {
  chargeCollection(STEPS_PER_COLLECTION);
  collectFully();
  return 0;
}

function step(): i32 {
  const kilobytes = i32(min(max(u32(optionalInt(2, 0)), 1), u32(MAX_STEP)));
  chargeCollection(min(kilobytes, STEPS_PER_COLLECTION));
  return returnBoolean(collectStep(usize(kilobytes) * usize(KILOBYTE)));
}

function setStopped(isStopped: bool): i32 {
  setCollectorStopped(isStopped);
  return returnNumber(0);
}

function exchange(setting: usize): i32 {
  const previous = load<i32>(setting);
  store<i32>(setting, optionalInt(2, 0));
  return returnNumber(previous);
}
