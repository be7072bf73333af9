// The scheduler in a save. Its jobs are written as lists, and not as the tables that they are, so that no graph
// can let a script get at one.

import { MAX_NESTING_IN_HANDLER, MAX_STACK_SLOTS } from "../../abi/limits";
import { SavedJob, SavedStatus, SaveFault } from "../../abi/save";
import { Tag, TaskState, ThreadStatus } from "../../abi/tags";
import { clearTable } from "../../heap/objects/table";
import { Thread } from "../../heap/objects/thread";
import {
  addTimer,
  currentTime,
  Job,
  jobAt,
  JobKind,
  newJob,
  openScheduler,
  Queue,
  scheduler,
} from "../task/queues";
import { isInTaskWait } from "../task/task";
import { checkParkedTop } from "./builtin-frames";
import { demand, expectValues, readAtMost, readDouble } from "./input";
import { writeByte, writeDouble } from "./output";
import { readObject, readValues } from "./read-values";
import { savedStatusOf } from "./write-threads";
import { saveObject, writeList } from "./write-values";

/** Added to the times in a save, for a VM whose time is that of a clock. */
const SHIFT = memory.data(sizeof<f64>(), 8);

/** A task that is ended may have been loading a module, so with `unblocks` those that wait for one look again. */
export function writeScheduler(unblocks: bool): void {
  writeByte(i32(scheduler.hasTicked));
  writeDouble(currentTime());
  writeDouble(scheduler.timerSerial);
  for (let index = 1; index <= scheduler.timerCount; index++)
    writeJob(jobAt(scheduler.timers, index), true);
  writeByte(SavedJob.None);
  writeQueue(scheduler.ready);
  writeByte(SavedJob.None);
  writeQueue(scheduler.deferred);
  if (unblocks) writeQueue(scheduler.blocked);
  writeByte(SavedJob.None);
  if (!unblocks) writeQueue(scheduler.blocked);
  writeByte(SavedJob.None);
}

function writeQueue(queue: Queue): void {
  if (!scheduler.isOpen) return;
  for (let job = queue.first; job; job = job!.next) writeJob(job, false);
}

function writeJob(job: Job, isTimer: bool): void {
  if (job.isDead || savedStatusOf(job.thread) == SavedStatus.Finished) return;
  writeByte(SavedJob.Defer + job.jobKind);
  saveObject(job.thread);
  if (job.jobKind == JobKind.Defer || job.jobKind == JobKind.Wait) writeDouble(job.detail);
  writeList(job.firstArgument, job.argumentCount);
  if (!isTimer) return;
  writeDouble(job.due);
  writeDouble(job.order);
}

function readTime(): f64 {
  const time = readDouble();
  demand(!isNaN(time), SaveFault.Task);
  return time;
}

export function readScheduler(): void {
  scheduler.hasTicked = readAtMost(1, SaveFault.Task) != 0;
  const now = readTime();
  const timerSerial = readTime();
  demand(isFinite(now), SaveFault.Task);
  scheduler.now = scheduler.usesRealTime ? currentTime() : now;
  store<f64>(SHIFT, scheduler.now - now);
  if (scheduler.isOpen) {
    clearTable(scheduler.timers);
    clearTable(scheduler.ready);
    clearTable(scheduler.deferred);
    clearTable(scheduler.blocked);
    scheduler.timerCount = 0;
  }
  for (let job = readJob(); job; job = readJob()) {
    const due = readTime() + load<f64>(SHIFT);
    scheduler.timerSerial = readTime();
    addTimer(job, due);
  }
  scheduler.timerSerial = timerSerial;
  for (let job = readJob(); job; job = readJob()) scheduler.ready.add(job);
  for (let job = readJob(); job; job = readJob()) scheduler.deferred.add(job);
  for (let job = readJob(); job; job = readJob()) scheduler.blocked.add(job);
}

function readJob(): Job | null {
  const code = readAtMost(SavedJob.Wake, SaveFault.Task);
  if (code == SavedJob.None) return null;
  openScheduler();
  const kind = code - SavedJob.Defer;
  const thread = readObject<Thread>(Tag.Thread);
  let detail = kind == JobKind.Defer || kind == JobKind.Wait ? readTime() : 0;
  if (kind == JobKind.Wait) detail += load<f64>(SHIFT);
  const count = expectValues(readAtMost(MAX_STACK_SLOTS >> 1, SaveFault.Task));
  const job = newJob(thread, kind, detail, count);
  readValues(job.firstArgument, count);
  if (kind == JobKind.Wait) demand(count == 1 && job.firstArgument.isNumber, SaveFault.Task);
  if (kind == JobKind.Wake) {
    demand(count == 0 && thread.taskState == TaskState.None, SaveFault.Task);
    thread.taskState = u8(TaskState.Held);
  }
  return job;
}

/** A parked thread is woken by one job, or else by the one parked thread that is resuming it. */
export function adoptParkedTask(root: Thread): void {
  let depth = 0;
  for (let thread: Thread | null = root; thread; depth++) {
    const isFree = thread.status == ThreadStatus.Parked && !isAdopted(thread);
    demand(isFree && depth < MAX_NESTING_IN_HANDLER, SaveFault.Task);
    thread.yieldableNesting = 0;
    const inner: Thread | null = checkParkedTop(thread);
    if (inner) thread.frame.parkedThread = inner;
    else if (isInTaskWait(thread)) shiftTime(thread);
    thread = inner;
  }
}

/** Waking a thread sets this anew. */
export function isAdopted(thread: Thread): bool {
  return thread.yieldableNesting >= 0;
}

/** See `waitInModule`. */
function shiftTime(thread: Thread): void {
  const start = thread.frame.base;
  start.setNumber(start.number + load<f64>(SHIFT));
}
