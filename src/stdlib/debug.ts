// A level counts frames down from a thread's top one, which is level zero.

import { Char } from "../heap/characters";
import { Closure } from "../heap/objects/closure";
import { Name, nameOf } from "../heap/objects/names";
import { vm } from "../heap/state";
import { LuauString } from "../heap/objects/string";
import { Tag } from "../abi/tags";
import {
  appendByte,
  appendFormatted,
  appendNumber,
  appendString,
  beginText,
  finishText,
  literal,
  numberToString,
} from "../heap/text";
import { Frame, Thread } from "../heap/objects/thread";
import { coerceToNumber } from "../interp/instructions/arithmetic";
import { targetOf } from "../interp/reloading";
import {
  argument,
  argumentError,
  beforeZero,
  chargeElements,
  checkString,
  defineFunction,
  defineLibrary,
  optionalInt,
  push,
  returnObject,
} from "./api";

/** The command's traceback shows this many frames at each end of a deep stack. */
const FRAMES_AT_EACH_END = 10;
const NO_LINE = -1;

export function openDebug(): void {
  const library = defineLibrary("debug", 2);
  defineFunction(library, "info", info);
  defineFunction(library, "traceback", traceback);
}

/** What the command prints after "stacktrace:": a line for each frame, builtins included. */
export function threadTraceback(thread: Thread): LuauString {
  const start = beginText();
  const depth = frameCount(thread);
  const skipped = max(depth - 2 * FRAMES_AT_EACH_END, 0);
  const inner = min(depth, FRAMES_AT_EACH_END);
  appendFrames(thread, 0, inner, true);
  if (skipped > 0) appendFormatted("... (+%s frames)\n", numberToString(skipped));
  appendFrames(thread, inner + skipped, depth, true);
  return finishText(start);
}

/** The line that a frame of Luau code is at. */
export function frameLine(frame: Frame): i32 {
  return frame.line;
}

/** @inline */
function frameCount(thread: Thread): i32 {
  return thread.depthOf(thread.currentFrame);
}

/** @inline */
function frameAt(thread: Thread, level: i32): Frame {
  return thread.currentFrame.plus(-level);
}

function sourceOf(closure: Closure): LuauString {
  return closure.isLuau ? closure.proto.chunkName : literal("[C]");
}

/** A line for each level from `first` up to but not including `end`. */
function appendFrames(thread: Thread, first: i32, end: i32, showsBuiltins: bool): void {
  for (let level = first; level < end; level++) {
    const frame = frameAt(thread, level);
    if (!frame.isLuau && !showsBuiltins) continue;
    const line = frame.isLuau ? frame.line : NO_LINE;
    const name = frame.closure.code.name;
    appendString(sourceOf(frame.closure));
    if (line > 0) {
      appendByte(Char.Colon);
      appendNumber(line);
    }
    if (name) {
      appendString(nameOf(Name.FunctionLabel));
      appendString(name);
    }
    appendByte(Char.Newline);
  }
}

/** Both functions may be given a thread before their other arguments. */
function hasThreadArgument(): bool {
  return argument(1).tag == Tag.Thread;
}

function chosenThread(): Thread {
  return hasThreadArgument() ? argument(1).thread : vm.thread;
}

function checkLevel(position: i32, fallback: i32): i32 {
  const level = optionalInt(position, fallback);
  if (level < 0) argumentError(position, "level can't be negative");
  return level;
}

function traceback(): i32 {
  const thread = chosenThread();
  const first = hasThreadArgument() ? 2 : 1;
  const message: LuauString | null = argument(first).isNil ? null : beforeZero(checkString(first));
  const level = checkLevel(first + 1, thread == vm.thread ? 1 : 0);
  chargeElements(frameCount(thread));
  const start = beginText();
  if (message) appendFormatted("%s\n", message);
  appendFrames(thread, level, frameCount(thread), false);
  return returnObject(finishText(start));
}

function info(): i32 {
  if (argument(1).isFunction) {
    const closure = targetOf(argument(1).closure);
    return describe(closure, closure.isLuau ? closure.proto.lineDefined : NO_LINE, 2);
  }
  const thread = chosenThread();
  const first = hasThreadArgument() ? 2 : 1;
  if (!coerceToNumber(argument(first))) argumentError(first, "function or level expected");
  const level = checkLevel(first, 0);
  checkString(first + 1);
  if (level >= frameCount(thread)) return 0;
  const frame = frameAt(thread, level);
  return describe(frame.closure, frame.isLuau ? frame.line : NO_LINE, first + 1);
}

/** Pushes what each letter of the argument at `position` asks for, and returns the count. */
function describe(closure: Closure, line: i32, position: i32): i32 {
  const options = checkString(position);
  const results = vm.top;
  for (let index = 0; options.byteAt(index) != 0; index++) {
    const option = options.byteAt(index);
    for (let earlier = 0; earlier < index; earlier++) {
      if (options.byteAt(earlier) == option) argumentError(position, "duplicate option");
    }
    if (option == Char.s) {
      push().setString(sourceOf(closure));
    } else if (option == Char.l) {
      push().setNumber(line);
    } else if (option == Char.n) {
      const name = closure.code.name;
      push().setString(name ? name : nameOf(Name.Empty));
    } else if (option == Char.f) {
      push().setObject(closure);
    } else if (option == Char.a) {
      push().setNumber(closure.isLuau ? closure.proto.parameterCount : 0);
      push().setBoolean(!closure.isLuau || closure.proto.isVararg);
    } else {
      argumentError(position, "invalid option");
    }
  }
  return vm.top.slotsAbove(results);
}
