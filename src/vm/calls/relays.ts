// An error ends one thread. `require` and the functions of `coroutine.wrap` then raise it again in the thread
// that was waiting. All of those threads keep their frames, so the way back to where it began can be read.

import { RequireSlot, Tag, ThreadStatus } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../generated/layout.ts";
import { topFrame } from "../caller.ts";
import type { Machine } from "../machine.ts";
import { Load } from "../require/load.ts";

/** A thread that an error has passed through, and the address of the error as it was there. */
export interface Relay {
  readonly thread: Address;
  readonly error: Address;
}

/** For the pending error, with which `thread` has failed. The first is where it began. */
export function relaysOf(machine: Machine, thread: Address): Relay[] {
  const relays: Relay[] = [{ thread, error: ADDRESS_OF.pendingError }];
  for (let inner; (inner = sourceOf(machine, relays[0]!));) {
    // A coroutine may have failed by calling its own wrapper.
    if (relays.some((relay) => relay.thread === inner)) break;
    relays.unshift({ thread: inner, error: errorOf(inner) });
  }
  return relays;
}

export function isInRequire(machine: Machine, thread: Address): boolean {
  const { heap } = machine;
  return topClosure(heap, thread) === heap.objectOf(machine.field(machine.libraries, "require"));
}

function sourceOf(machine: Machine, { thread, error }: Relay): Address | undefined {
  const { heap } = machine;
  const inner = isInRequire(machine, thread)
    ? failedModuleIn(machine, thread)
    : wrappedThreadIn(heap, thread, error);
  const hasFailed = inner && heap.get(Layout.Thread.status, inner) === ThreadStatus.Failed;
  return hasFailed ? inner : undefined;
}

function failedModuleIn(machine: Machine, thread: Address): Address | undefined {
  const { heap, stack } = machine;
  const isRunning = thread === heap.state(Layout.State.thread);
  const top = isRunning ? stack.top : heap.get(Layout.Thread.top, thread);
  const base = heap.get(Layout.Frame.base, topFrame(heap, thread));
  const slot = base + (RequireSlot.Load - 1) * SIZE_OF.Value;
  if (slot >= top || heap.tagOf(slot) !== Tag.Table) return undefined;
  return new Load(machine, heap.objectOf(slot)).get("failedThread");
}

function wrappedThreadIn(heap: Heap, thread: Address, error: Address): Address | undefined {
  const closure = topClosure(heap, thread);
  if (!closure || heap.get(Layout.HeapObject.count, closure) === 0) return undefined;
  const isBuiltin =
    heap.get(Layout.Code.kind, heap.get(Layout.Closure.code, closure)) !== Tag.Proto;
  const upvalue = closure + SIZE_OF.Closure;
  if (!isBuiltin || heap.tagOf(upvalue) !== Tag.Thread) return undefined;
  const inner = heap.objectOf(upvalue);
  // To call a coroutine that had failed before is an error of its own.
  return isMadeFrom(heap, error, errorOf(inner)) ? inner : undefined;
}

/** A message gains a position at its front, and any other value goes on as it is. */
function isMadeFrom(heap: Heap, outer: Address, inner: Address): boolean {
  const [whole, end] = [heap.messageAt(outer), heap.messageAt(inner)];
  if (!whole || !end) return heap.tagOf(outer) === heap.tagOf(inner);
  const [wholeBytes, endBytes] = [heap.stringBytes(whole), heap.stringBytes(end)];
  const start = wholeBytes.length - endBytes.length;
  return endBytes.every((byte, index) => byte === wholeBytes[start + index]);
}

function errorOf(thread: Address): Address {
  return thread + Layout.Thread.errorPayload.offset;
}

function topClosure(heap: Heap, thread: Address): Address | undefined {
  const frame = topFrame(heap, thread);
  if (frame === heap.get(Layout.Thread.frames, thread)) return undefined;
  return heap.objectOf(heap.get(Layout.Frame.base, frame) - SIZE_OF.Value);
}
