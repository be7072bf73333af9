// What is waiting to run, and the time. All of it is made of ordinary tables, so the collector and the
// memory limit see it, and a copy of the memory has it.
//
// A thread knows only the job of its last wait. The jobs of a dead thread are dropped when they come up,
// or when the timers have doubled in number.

import { valueBarrier } from "../../heap/gc/marking";
import { vm } from "../../heap/state";
import { rawSetElement, rawSetField, reserveArray } from "../../heap/objects/table-growth";
import { newTable, Table } from "../../heap/objects/table";
import { ThreadStatus } from "../../abi/tags";
import { literal } from "../../heap/text";
import { Thread } from "../../heap/objects/thread";
import { ABSENT, Value } from "../../heap/objects/value";
import { clock } from "../system";

/** Sixty sixtieths do not add up to exactly a second. */
const TIME_TOLERANCE = 1e-6;
const MIN_TIMER_CAPACITY = 8;

/** In the order of `SavedJob`. */
export enum JobKind {
  /** Its detail is how many deferred tasks have led to it. */
  Defer,
  Delay,
  /** Its detail is when the wait began, and its argument for how long. */
  Wait,
  /** For a parked thread. Its detail is the host's ticket for a promise, or zero. */
  Wake,
}

enum Element {
  Thread = 1,
  Next,
  Kind,
  Detail,
  Due,
  Order,
  FirstArgument,
}

/** One resumption of a thread. */
@unmanaged
export class Job extends Table {
  @inline get thread(): Thread {
    return this.element(Element.Thread).thread;
  }
  /** In its queue. */
  get next(): Job | null {
    return this.element(Element.Next).isNil ? null : jobAt(this, Element.Next);
  }
  @inline get jobKind(): JobKind {
    return i32(this.element(Element.Kind).number);
  }
  @inline get detail(): f64 {
    return this.element(Element.Detail).number;
  }
  @inline get due(): f64 {
    return this.element(Element.Due).number;
  }
  @inline get order(): f64 {
    return this.element(Element.Order).number;
  }
  @inline get firstArgument(): Value {
    return this.element(Element.FirstArgument);
  }
  @inline get argumentCount(): i32 {
    return this.arraySize - Element.FirstArgument + 1;
  }
  get isDead(): bool {
    if (this.element(Element.Thread).isNil) return true;
    return this.thread.status == ThreadStatus.Finished || this.thread.status == ThreadStatus.Failed;
  }
  isBefore(other: Job): bool {
    if (this.due != other.due) return this.due < other.due;
    return this.order < other.order;
  }
}

/** Its arguments are the caller's to fill in. */
export function newJob(thread: Thread, kind: JobKind, detail: f64, argumentCount: i32): Job {
  const job = changetype<Job>(newTable(Element.FirstArgument - 1 + argumentCount, 0));
  job.element(Element.Thread).setObject(thread);
  job.element(Element.Kind).setNumber(f64(kind));
  job.element(Element.Detail).setNumber(detail);
  return job;
}

/** For the running thread. A task that waits in a loop has one job for all its waits. */
export function newWaitJob(duration: f64): Job {
  const thread = vm.thread;
  let job = changetype<Job | null>(thread.timer);
  if (!job || !job.element(Element.Due).isNil) job = newJob(thread, JobKind.Wait, 0, 1);
  job.element(Element.Detail).setNumber(currentTime());
  job.firstArgument.setNumber(duration);
  thread.timer = job;
  return job;
}

/** For a job that has left the queues for good. */
export function spendJob(job: Job): void {
  job.element(Element.Due).setNil();
}

/** So that the timer of a thread that has been cancelled does not keep it alive. */
export function abandonWait(thread: Thread): void {
  if (thread.timer) thread.timer!.element(Element.Thread).setNil();
  thread.timer = null;
}

enum End {
  First = 1,
  Last,
}

@unmanaged
export class Queue extends Table {
  @inline get first(): Job | null {
    return this.element(End.First).isNil ? null : jobAt(this, End.First);
  }
  /** The first job of a thread that is not dead. */
  peek(): Job | null {
    for (let job = this.first; job; job = this.first) {
      if (!job.isDead) return job;
      this.shift();
    }
    return null;
  }
  shift(): Job {
    const job = jobAt(this, End.First);
    rawSetElement(this, End.First, job.element(Element.Next));
    if (this.element(End.First).isNil) rawSetElement(this, End.Last, ABSENT);
    job.element(Element.Next).setNil();
    return job;
  }
  add(job: Job): void {
    if (this.element(End.Last).isNil) link(this, End.First, job);
    else link(jobAt(this, End.Last), Element.Next, job);
    link(this, End.Last, job);
  }
}

@unmanaged
export class Scheduler {
  /** The sum of all ticks, in seconds. */
  now: f64;
  /** How many timers there have been. Those due at the same time run in this order. */
  timerSerial: f64;
  /** A binary heap, by when they are due. */
  timers: Table;
  timerCount: i32;
  /** The timers that the current tick has found due. */
  ready: Queue;
  deferred: Queue;
  /** Those that wait for a module which another is loading. */
  blocked: Queue;
  /** Of the running task. */
  deferDepth: i32;
  /** The tick has not yet come to its timers. */
  isOpening: bool;
  isOpen: bool;
  hasTicked: bool;
  /** Time is `os.clock`'s, and passes within a tick too. */
  usesRealTime: bool;
  /** Where Lune's rules differ from Roblox's. */
  followsLune: bool;
}

export const scheduler = changetype<Scheduler>(memory.data(offsetof<Scheduler>(), 16));

const scratch = changetype<Value>(memory.data(16, 16));

export function openScheduler(): void {
  if (scheduler.isOpen) return;
  scheduler.timers = newRoot("timers", MIN_TIMER_CAPACITY);
  scheduler.ready = changetype<Queue>(newRoot("ready tasks", End.Last));
  scheduler.deferred = changetype<Queue>(newRoot("deferred tasks", End.Last));
  scheduler.blocked = changetype<Queue>(newRoot("blocked tasks", End.Last));
  scheduler.isOpen = true;
}

function newRoot(name: string, size: i32): Table {
  scratch.setTable(newTable(size, 0));
  rawSetField(vm.registry, literal(name), scratch);
  return scratch.table;
}

export function currentTime(): f64 {
  return scheduler.usesRealTime ? clock() : scheduler.now;
}

export function addTimer(job: Job, due: f64): void {
  const timers = scheduler.timers;
  if (scheduler.timerCount == timers.arraySize) {
    dropDeadTimers();
    if (scheduler.timerCount * 2 > timers.arraySize) reserveArray(timers, timers.arraySize * 2);
  }
  job.element(Element.Due).setNumber(due);
  job.element(Element.Order).setNumber(scheduler.timerSerial++);
  let index = ++scheduler.timerCount;
  for (; index > 1 && job.isBefore(jobAt(timers, index >> 1)); index >>= 1) {
    link(timers, index, jobAt(timers, index >> 1));
  }
  link(timers, index, job);
}

/** The earliest of a thread that is not dead. */
export function firstTimer(): Job | null {
  while (scheduler.timerCount > 0) {
    const job = jobAt(scheduler.timers, 1);
    if (!job.isDead) return job;
    removeFirstTimer();
  }
  return null;
}

/** A timer that is set afterwards has to wait for the next tick, however short it is. */
export function gatherDueTimers(): void {
  const limit = scheduler.now + (scheduler.usesRealTime ? 0 : TIME_TOLERANCE);
  for (let job = firstTimer(); job && job.due <= limit; job = firstTimer()) {
    removeFirstTimer();
    scheduler.ready.add(job);
  }
}

function removeFirstTimer(): void {
  const index = scheduler.timerCount--;
  const last = jobAt(scheduler.timers, index);
  scheduler.timers.element(index).setNil();
  if (index > 1) sink(last, 1);
}

/** Puts `job` at `index` in the heap, or as far below as it belongs. */
function sink(job: Job, index: i32): void {
  const timers = scheduler.timers;
  const count = scheduler.timerCount;
  for (let child = index * 2; child <= count; child = index * 2) {
    if (child < count && jobAt(timers, child + 1).isBefore(jobAt(timers, child))) child++;
    if (!jobAt(timers, child).isBefore(job)) break;
    link(timers, index, jobAt(timers, child));
    index = child;
  }
  link(timers, index, job);
}

function dropDeadTimers(): void {
  const timers = scheduler.timers;
  let kept = 0;
  for (let index = 1; index <= scheduler.timerCount; index++) {
    const job = jobAt(timers, index);
    timers.element(index).setNil();
    if (!job.isDead) link(timers, ++kept, job);
  }
  scheduler.timerCount = kept;
  for (let index = kept >> 1; index >= 1; index--) sink(jobAt(timers, index), index);
}

/** @inline */
export function jobAt(owner: Table, index: i32): Job {
  return changetype<Job>(owner.element(index).table);
}

function link(owner: Table, index: i32, job: Job): void {
  owner.element(index).setTable(job);
  valueBarrier(owner, owner.element(index));
}
