// A nested call is one that a script cannot yield across: that of a metamethod, of a builtin's callback or
// of an error handler. It is an ordinary call all the same. Its caller keeps all that it needs to go on in
// its frame, so the host stack can be unwound there, and a task can park.
//
// `vm.nesting` counts these calls. Whoever takes the results ends the call, with `endNestedCall`.

import { MAX_NESTING, MAX_NESTING_IN_HANDLER } from "../abi/limits";
import { Op, SHIFTED_CALL } from "../abi/op";
import { Protection } from "../abi/tags";
import { raiseHandlerError, runtimeError } from "../heap/errors";
import { Frame } from "../heap/objects/thread";
import { Value } from "../heap/objects/value";
import { vm } from "../heap/state";
import { callValue } from "./calls";

/** @inline */
export function callNested(callee: Value, argumentCount: i32): i32 {
  if (++vm.nesting >= MAX_NESTING) checkNesting();
  return callValue(callee, argumentCount);
}

/** @inline */
export function endNestedCall(): void {
  vm.nesting--;
}

/** After the first error there is room for its handler. */
function checkNesting(): void {
  if (vm.nesting == MAX_NESTING) runtimeError("C stack overflow");
  if (vm.nesting >= MAX_NESTING_IN_HANDLER) raiseHandlerError();
}

/** For a frame that is making a call. */
export function isInNestedCall(frame: Frame): bool {
  if (!frame.isLuau) return frame.protection == Protection.None;
  const op = frame.pc.op;
  return op != Op.Call && op != SHIFTED_CALL && op != Op.ForEachLoop;
}
