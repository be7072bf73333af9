// `collectgarbage`. A builtin's call is a safepoint: all its callers' values are in the stack.

import { heapBytes } from "../heap/allocator";
import { collectFully, collectStep, setCollectorStopped } from "../heap/collector";
import { vm } from "../heap/state";
import { literal } from "../heap/text";
import { chargeSteps } from "../interp/interrupt";
import {
  argument,
  builtinError,
  checkString,
  optionalInt,
  returnBoolean,
  returnNumber,
} from "./api";

const KILOBYTE = 1024;
/** A step of this many kilobytes, or of a negative number, is enough for any cycle. */
const MAX_STEP = i32(usize.MAX_VALUE / usize(KILOBYTE));

// Upstream's three settings, at its defaults. They are kept for scripts to read back, and do not
// change the pace of this collector.
const GOAL = memory.data<i32>([200]);
const STEP_MULTIPLIER = memory.data<i32>([200]);
const STEP_SIZE = memory.data<i32>([1]);

export function heapKilobytes(): i32 {
  return i32(heapBytes() / usize(KILOBYTE));
}

export function collectGarbage(): i32 {
  const option = argument(1).isNil ? literal("collect") : checkString(1);
  if (option == literal("count")) return returnNumber(heapKilobytes());
  if (option == literal("collect")) return collect();
  if (option == literal("step")) return step();
  if (option == literal("isrunning")) return returnBoolean(!vm.isCollectorStopped);
  if (option == literal("stop")) return setStopped(true);
  if (option == literal("restart")) return setStopped(false);
  if (option == literal("setgoal")) return exchange(GOAL);
  if (option == literal("setstepmul")) return exchange(STEP_MULTIPLIER);
  if (option == literal("setstepsize")) return exchange(STEP_SIZE);
  builtinError("collectgarbage must be called with 'count' or 'collect'");
  return unreachable();
}

function collect(): i32 {
  chargeSteps(heapKilobytes());
  collectFully();
  return 0;
}

function step(): i32 {
  const kilobytes = i32(min(max(u32(optionalInt(2, 0)), 1), u32(MAX_STEP)));
  chargeSteps(min(kilobytes, heapKilobytes()));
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
