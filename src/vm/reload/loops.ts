// A coroutine finishes its frames on the old code, but an endless loop never finishes. So one that the top
// level is in, or has started, is started again if it has been edited, and cancelled if it has been removed.

import { Tag, ThreadStatus } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";
import { Layout } from "../../generated/layout.ts";
import type { Instance } from "./instance.ts";
import type { Matching } from "./matching.ts";
import type { Outline } from "./outline.ts";
import { Place, type Entry, type FunctionOutline } from "./place.ts";
import type { Plan } from "./plan.ts";
import { bodyOf, canCancel, framesOf, pcOf, type LiveClosure } from "./survey.ts";

/** A top level that has not come to its end. */
export interface Unfinished {
  readonly thread: Address;
  /** Its source, from the statement that it is in. */
  readonly rest: string;
  /** Where that statement is in the instance's version. */
  readonly start: number;
}

const ASKS_FOR_INLINING = /--!(native|optimize [2-9])|@\[?native/;

export function findUnfinished(heap: Heap, instance: Instance): Unfinished | undefined {
  for (const [thread, { proto, version, names }] of instance.threads) {
    const [frame] = proto.isMain ? framesOf(heap, thread) : [];
    const statement = frame && version.statementAt(names, pcOf(heap, frame));
    if (!statement) continue;
    const rest = version.text.slice(statement.start).trimEnd();
    const { text, statements } = instance.outline;
    // It is behind the instance only if an earlier reload could not start it again.
    const isCurrent = text.trimEnd().endsWith(rest);
    const start = isCurrent ? text.trimEnd().length - rest.length : (statements.at(-1)?.start ?? 0);
    return { thread, rest, start };
  }
  return undefined;
}

/** Whether the rest of a top level would now do something else. */
export function hasChanged({ rest }: Unfinished, plan: Plan, matching: Matching): boolean {
  const { outline } = plan;
  if (!outline.text.trimEnd().endsWith(rest)) return true;
  const words = new Set(rest.match(/\w+/g));
  const named = [...outline.variables.values()].filter(({ variable }) =>
    words.has(variable?.name ?? ""),
  );
  return new Changes(plan, matching).isAnyIn(named);
}

/**
 * Gives the tasks that are to be cancelled, and has the plan start those again that have only been edited.
 * `currentOf` gives a closure's function in the instance's version.
 */
export function planTasks(
  heap: Heap,
  instance: Instance,
  plan: Plan,
  matching: Matching,
  currentOf: (closure: LiveClosure) => FunctionOutline | undefined,
): Address[] {
  const changes = new Changes(plan, matching);
  const cancelled: Address[] = [];
  for (const old of instance.outline.entries) {
    for (const task of old.tasks) {
      const body = functionOf(task, instance.outline);
      const threads = [...instance.threads]
        .filter(
          ([thread, closure]) => body && currentOf(closure) === body && canCancel(heap, thread),
        )
        .map(([thread]) => thread);
      // The game may have started others with a function that has a name.
      if (threads.length === 0 || (threads.length > 1 && task instanceof Place)) continue;
      const entry = matching.entries.get(old);
      const successor = matching.functions.get(body!);
      const hasBegun = threads.some((thread) => framesOf(heap, thread).length > 0);
      if (entry && hasBegun && body!.notes.hasOpenLoop && successor && changes.isIn(successor))
        plan.run(entry);
      if (!entry || plan.running.has(entry)) cancelled.push(...threads);
    }
  }
  return cancelled;
}

/** Whether some old statement that makes a call has been edited or removed. */
export function replacesCall({ entries }: Outline, matching: Matching): boolean {
  return entries.some((old: Entry) => !matching.entries.has(old) && /[cC]all\(/.test(old.print));
}

/** Of the threads that wait, the proto that each was made to run. */
export function waitingTasks(heap: Heap, threads: readonly Address[]): Map<Address, Address> {
  const tasks = new Map<Address, Address>();
  for (const thread of threads) {
    const body = canCancel(heap, thread) && bodyOf(heap, thread);
    const hasYielded = heap.get(Layout.Thread.status, thread) === ThreadStatus.Yielded;
    if (!body || (hasYielded && !heap.core.isInTaskWait(thread))) continue;
    const code = heap.get(Layout.Closure.code, body);
    if (heap.get(Layout.Code.kind, code) === Tag.Proto) tasks.set(thread, code);
  }
  return tasks;
}

function functionOf(task: FunctionOutline | Place, outline: Outline): FunctionOutline | undefined {
  if (!(task instanceof Place)) return task;
  const value = task.definition?.value;
  return value?.kind === "function" ? outline.functionAt(value.start) : undefined;
}

/** Tells whether a frame that goes on would miss an edit: of its own code, or of what was folded into it. */
class Changes {
  readonly #plan: Plan;
  readonly #matching: Matching;
  readonly #mayInline: boolean;
  readonly #seen = new Set<FunctionOutline>();

  constructor(plan: Plan, matching: Matching) {
    const { source, text } = plan.outline;
    this.#plan = plan;
    this.#matching = matching;
    this.#mayInline = source.levels.optimizationLevel === 2 || ASKS_FOR_INLINING.test(text);
  }

  isIn(own: FunctionOutline): boolean {
    this.#seen.clear();
    return this.#isIn(own);
  }

  isAnyIn(variables: readonly Place[]): boolean {
    return variables.some((place) => {
      if (!place.isState && this.#plan.isFoldedChange(place)) return true;
      const callee = this.#mayInline && !place.isState && functionOf(place, this.#plan.outline);
      return callee && !this.#seen.has(callee) && this.#isIn(callee);
    });
  }

  #isIn(own: FunctionOutline): boolean {
    this.#seen.add(own);
    const isEdited = this.#matching.formerFunctions.get(own)?.text !== own.text;
    return isEdited || this.isAnyIn([...own.named]);
  }
}
