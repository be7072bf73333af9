// A call takes consecutive registers from its base: the function, then the arguments. The results
// replace them, from the base upward.

import { BuiltinId } from "../../../abi/builtin-id";
import { ImageField } from "../../../abi/bytecode";
import { Op } from "../../../abi/op";
import { dropCounters } from "../analysis/place-counters";
import { builtinOf } from "../analysis/resolve-callee";
import { image } from "../bytecode/image";
import { countOperand, OPEN } from "../bytecode/words";
import { settings } from "../settings";
import { NONE } from "../support/list";
import { Call } from "../syntax/tree";
import { code, emitCounter, emitNamed, frame, registerOf, Results } from "./builder";
import { emitOnTop } from "./expressions";
import { emitFastCall } from "./fast-calls";
import { tryInline } from "./inline";
import { emitAll } from "./lists";

export function emitCall(node: Call, results: Results): void {
  code.at(node);
  emitCounter(node);
  if (settings.optimizationLevel >= 2 && !node.method && tryInline(node, results)) return;

  const count = results.count;
  const top = frame.top;
  const reserved = count == OPEN ? 0 : count;
  const needed = max(reserved, node.values.length + (node.method ? 2 : 1));
  const base = results.areOnTop
    ? frame.reserve(needed - reserved, node) - reserved
    : frame.reserve(needed, node);

  const argumentCount = node.method
    ? prepareMethodCall(node, base)
    : prepareCall(node, base, count);
  emitCallInstruction(base, argumentCount, count);
  if (!results.areOnTop) {
    for (let index = 0; index < count; index++)
      code.emit(Op.Move, results.first + index, base + index);
  }
  frame.top = top;
}

export function emitCallInstruction(base: i32, argumentCount: i32, resultCount: i32): void {
  if (frame.isSharedRegister(base)) image.set(ImageField.MayCallInSharedRegister, 1);
  code.emit(Op.Call, base, countOperand(argumentCount), countOperand(resultCount));
}

/** Returns the number of arguments, or `OPEN`. */
function prepareCall(node: Call, base: i32, resultCount: i32): i32 {
  const builtin = builtinOf(node);
  if (builtin && (builtin.id != BuiltinId.SelectVararg || resultCount == 1)) {
    dropCounters(node.callee);
    return emitFastCall(node, builtin, base);
  }
  emitOnTop(node.callee, base);
  const count = emitAll(node.values, base + 1);
  code.position = node.callee.end;
  return count;
}

/** Returns the number of arguments with `self`, or `OPEN`. */
function prepareMethodCall(node: Call, base: i32): i32 {
  // With the object in the base register, `a:b():c():d()` needs no more room as it grows longer.
  const own = registerOf(node.callee);
  if (own == NONE) emitOnTop(node.callee, base);
  const count = emitAll(node.values, base + 2);
  code.at(node.method!);
  emitNamed(Op.NameCall, base, own == NONE ? base : own, node.method!.text);
  return count == OPEN ? OPEN : count + 1;
}
