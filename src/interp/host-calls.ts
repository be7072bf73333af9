// How the host has Luau do something that may fail. It may do so between calls, or from within a host
// function; either way the VM is afterwards as it was.

import { isOverdrawn, settleOverdraft } from "../heap/gc/budget";
import { closeCells } from "../heap/objects/closure";
import { tryCall } from "../heap/exceptions";
import { reportFailure } from "../heap/host";
import { MAX_CALL_DEPTH } from "../abi/limits";
import { pendingError, vm } from "../heap/state";
import { HostOperation, Site } from "../abi/tags";
import { text } from "../heap/text";
import { callDepth, setNativeDepthLimit } from "../heap/objects/thread";
import { callSynchronously } from "./driver";
import { getIndexed, setIndexed } from "./indexing";
import { interrupt } from "./interrupt";

/**
 * Replaces the top `count` values with the results of the operation, and returns how many those are.
 * If it fails, the host gets to look at the frames, and the values are dropped.
 */
export function runForHost(operation: HostOperation, count: i32): i32 {
  const position = vm.top.slotsAbove(vm.thread.stack) - count;
  const depth = callDepth();
  const nesting = vm.nesting;
  const nativeDepthLimit = vm.nativeDepthLimit;
  const textLength = text.length;
  const results = tryCall(perform.index, usize(operation), count);
  if (results >= 0) return results;

  text.length = textLength;
  reportFailure();
  const thread = vm.thread;
  vm.frame = thread.frames.plus(depth);
  vm.top = thread.stack.plus(position);
  closeCells(vm.top);
  pendingError.setNil();
  vm.nesting = nesting;
  if (depth + 1 < MAX_CALL_DEPTH) thread.hasOverflowed = false;
  setNativeDepthLimit(nativeDepthLimit);
  return results;
}

function perform(operation: HostOperation, count: i32): i32 {
  if (operation == HostOperation.Call) {
    count = callSynchronously(vm.top.plus(-count), count - 1);
    if (isOverdrawn()) settleOverdraft();
    return count;
  }
  // A host that makes no calls must not keep the collector from running.
  if (vm.fuel < 0) interrupt(Site.Other, 0);
  if (operation == HostOperation.Get) {
    const value = getIndexed(vm.top.plus(-2), vm.top.plus(-1));
    vm.top = vm.top.plus(-1);
    vm.top.plus(-1).set(value);
    return 1;
  }
  if (operation == HostOperation.Set) {
    setIndexed(vm.top.plus(-3), vm.top.plus(-2), vm.top.plus(-1));
    vm.top = vm.top.plus(-3);
    return 0;
  }
  return count;
}
