// `getfenv` and `setfenv`. A script that holds an environment can replace the builtins in it, so
// both make it unsafe, which turns imports and fast calls into ordinary lookups.

import { Closure } from "../../heap/objects/closure";
import { barrier } from "../../heap/gc/marking";
import { vm } from "../../heap/state";
import { callDepth } from "../../heap/objects/thread";
import { targetOf } from "../../interp/reloading";
import {
  argument,
  argumentError,
  builtinError,
  checkInt,
  checkNumber,
  checkTable,
  returnObject,
} from "../api";
import { callerOnForeignThread, currentGlobals, isSeparate, makeUnsafe } from "./globals";

export function getEnvironment(): i32 {
  const closure = argument(1).isNil ? closureAt(1) : namedClosure();
  const environment = closure.isLuau ? closure.environment : currentGlobals();
  makeUnsafe(environment);
  return returnObject(environment);
}

export function setEnvironment(): i32 {
  const environment = checkTable(2);
  const closure = namedClosure();
  makeUnsafe(environment);
  if (!argument(1).isFunction && checkNumber(1) == 0) {
    // The thread is not an environment's to change.
    const caller = callerOnForeignThread();
    if (caller && isSeparate(caller.proto.home)) refuseChange();
    vm.thread.globals = environment;
    barrier(vm.thread, environment);
    return 0;
  }
  if (!closure.isLuau) refuseChange();
  closure.environment = environment;
  barrier(closure, environment);
  return returnObject(argument(1).isFunction ? argument(1).closure : closure);
}

function refuseChange(): void {
  builtinError("'setfenv' cannot change environment of given object");
}

/** The first argument, which is a function or the level of one. */
function namedClosure(): Closure {
  return argument(1).isFunction ? targetOf(argument(1).closure) : closureAt(checkInt(1));
}

function closureAt(level: i32): Closure {
  if (level < 0) argumentError(1, "level must be non-negative");
  if (level >= callDepth()) argumentError(1, "invalid level");
  return vm.frame.plus(-level).closure;
}
