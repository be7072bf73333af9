// What a VM has of a file: the closures of all its versions, and the threads that may be in them.

import { Tag, TaskState, ThreadStatus } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { objectsOf } from "../census.ts";
import { groupBy } from "../groups.ts";
import { isOfFile } from "../loading/files.ts";
import { briefNamesOf, type FunctionNames } from "../loading/names.ts";
import type { RegisteredProto } from "../loading/protos.ts";
import { sourceOf } from "../loading/source.ts";
import type { Machine } from "../machine.ts";
import { outlineOf, type Outline } from "./outline.ts";
import type { FunctionOutline } from "./place.ts";

export interface LiveClosure {
  /** What scripts and the host hold. */
  readonly address: Address;
  /** What has its code and upvalues, which is another closure if this one is a forwarder. */
  readonly body: Address;
  readonly proto: RegisteredProto;
  readonly version: Outline;
  readonly outline: FunctionOutline;
  readonly names: FunctionNames;
}

export interface Survey {
  /** Those of later loads come first. */
  readonly closures: readonly LiveClosure[];
  /** These three are all that the VM has. */
  readonly threads: readonly Address[];
  readonly tables: Uint32Array;
  readonly protos: readonly Address[];
}

const KIND = Layout.HeapObject.kind.offset;
const FLAGS = Layout.Closure.flags.offset;
const CODE = Layout.Closure.code.offset;
const CHUNK_NAME = Layout.Proto.chunkName.offset;

/** With a `chunkName` of zero it finds no closures. */
export function survey({ core, heap, protos: registry }: Machine, chunkName: Address): Survey {
  const objects = objectsOf(heap);
  const threads: Address[] = [];
  const protos: Address[] = [];
  const bodies: Address[] = [];
  const forwarders = new Map<Address, Address>();
  // A heap may have millions, so the tables are gathered in the list's own room.
  let tableCount = 0;
  const { bytes, view } = heap;
  for (let index = 0; index < objects.length; index++) {
    const object = objects[index]!;
    const kind: Tag = bytes[object + KIND]!;
    if (kind === Tag.Table) objects[tableCount++] = object;
    else if (kind === Tag.Thread) threads.push(object);
    else if (kind === Tag.Proto) protos.push(object);
    if (kind !== Tag.Function) continue;
    const code = view.getUint32(object + CODE, true);
    if (bytes[code + KIND] === Tag.Builtin) {
      const target = core.targetOf(object) >>> 0;
      if (target !== object) forwarders.set(target, object);
    } else if (
      view.getUint32(code + CHUNK_NAME, true) === chunkName &&
      bytes[object + FLAGS] === 0
    ) {
      // One with a flag is a constant that has yet to become a closure.
      bodies.push(object);
    }
  }

  const byCode = groupBy(bodies, (body) => view.getUint32(body + CODE, true));
  const closures: LiveClosure[] = [];
  for (const proto of [...registry.values()]
    .filter(({ address }) => byCode.has(address))
    .reverse()) {
    const source = sourceOf(proto.load.chunk);
    if (!source || !isOfFile(source)) continue;
    // In this order the two share a parse.
    const version = outlineOf(source);
    const names = briefNamesOf(proto.load.chunk)?.[proto.index];
    if (!names) continue;
    const outline = proto.isMain ? version.main : version.functionAt(names.start);
    for (const body of outline ? byCode.get(proto.address)! : [])
      closures.push({
        address: forwarders.get(body) ?? body,
        body,
        proto,
        version,
        outline: outline!,
        names,
      });
  }
  return { closures, threads, tables: objects.subarray(0, tableCount), protos };
}

export function upvalueSlot(closure: Address, index: number): Address {
  return closure + SIZE_OF.Closure + index * SIZE_OF.Value;
}

/** Of a thread that is not running, from the bottom up. */
export function framesOf(heap: Heap, thread: Address): Address[] {
  const frames: Address[] = [];
  const top = heap.get(Layout.Thread.frame, thread);
  for (let frame = heap.get(Layout.Thread.frames, thread); (frame += SIZE_OF.Frame) <= top;)
    frames.push(frame);
  return frames;
}

/** Where a frame has its function. */
export function functionSlot(heap: Heap, frame: Address): Address {
  return heap.get(Layout.Frame.base, frame) - SIZE_OF.Value;
}

/** Of a frame of Luau code. */
export function pcOf(heap: Heap, frame: Address): number {
  const proto = heap.get(Layout.Closure.code, heap.objectOf(functionSlot(heap, frame)));
  const offset = heap.get(Layout.Frame.pc, frame) - heap.get(Layout.Proto.instructions, proto);
  return offset / SIZE_OF.Instruction;
}

/** The closure that a thread was made to run, if it has not ended. A forwarder is looked through. */
export function bodyOf(heap: Heap, thread: Address): Address | undefined {
  const status: ThreadStatus = heap.get(Layout.Thread.status, thread);
  if (status === ThreadStatus.Finished || status === ThreadStatus.Failed) return undefined;
  const first = heap.get(Layout.Thread.frames, thread) + SIZE_OF.Frame;
  const isFresh = status === ThreadStatus.Fresh;
  if (!isFresh && first > heap.get(Layout.Thread.frame, thread)) return undefined;
  const slot = isFresh ? heap.get(Layout.Thread.stack, thread) : functionSlot(heap, first);
  if (heap.tagOf(slot) !== Tag.Function) return undefined;
  return heap.core.targetOf(heap.objectOf(slot)) >>> 0;
}

/** As `task.cancel` has it: not while an asynchronous call owns the thread. */
export function canCancel(heap: Heap, thread: Address): boolean {
  const status: ThreadStatus = heap.get(Layout.Thread.status, thread);
  if (status === ThreadStatus.Fresh || status === ThreadStatus.Yielded) return true;
  return (
    status === ThreadStatus.Parked && heap.get(Layout.Thread.taskState, thread) === TaskState.Held
  );
}
