// Brings one instance of a file to a new version: plans, compiles the patch, replaces the closures, and runs
// the patch. Whoever calls this undoes it all if it throws.

import { Tag } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import type { Chunk } from "../../decoder/index.ts";
import { Layout } from "../../generated/layout.ts";
import type { Scope } from "../environments.ts";
import { LuauError } from "../error.ts";
import type { RegisteredProto } from "../loading/protos.ts";
import type { Source } from "../loading/source.ts";
import type { Machine } from "../machine.ts";
import type { Anchors } from "../values/anchors.ts";
import { replaceClosures, Successors } from "./closures.ts";
import type { Instance } from "./instance.ts";
import { findUnfinished, hasChanged, planTasks, replacesCall, waitingTasks } from "./loops.ts";
import { Matching } from "./matching.ts";
import { outlineOf, type Outline } from "./outline.ts";
import { isDefinition, type FunctionOutline, type Place } from "./place.ts";
import { Plan } from "./plan.ts";
import { checkRecords } from "./records.ts";
import type { Report } from "./report.ts";
import { canCancel, framesOf, pcOf, survey, type LiveClosure, type Survey } from "./survey.ts";
import { openTables } from "./tables.ts";
import { patchChunkOf, plainChunkOf } from "./versions.ts";

/** What one reload has for all of a file's instances. */
export interface Reloading {
  readonly machine: Machine;
  readonly anchors: Anchors;
  readonly name: string;
  /** Of the new version. */
  readonly source: Source;
  /** For the compiler. */
  readonly onProgress: (() => void) | undefined;
  readonly isModule: boolean;
  readonly report: Report;
  /** Gives the closure of the top level, as `Machine.load` does. */
  load(chunk: Chunk, scope: Scope): Address;
  /** Runs a closure as a task until it ends or waits, and pushes its thread. Throws if it fails. */
  run(closure: Address): void;
}

export class Update {
  readonly #reloading: Reloading;
  readonly #machine: Machine;
  readonly #survey: Survey;
  readonly #instance: Instance;
  /** From each version that has closures, to the new one and to the instance's. */
  readonly #matchings = new Map<Outline, Matching>();
  readonly #matchingsToCurrent = new Map<Outline, Matching>();
  readonly #cancelled: Address[] = [];

  constructor(reloading: Reloading, found: Survey, instance: Instance) {
    this.#reloading = reloading;
    this.#machine = reloading.machine;
    this.#survey = found;
    this.#instance = instance;
  }

  /** Pushes what it has to keep alive. Gives the slot of the module's new result, if it has one. */
  apply(): Address | undefined {
    const { source, onProgress } = this.#reloading;
    const outline = outlineOf(source, onProgress);
    const plan = this.#plan(outline);
    const chunk = patchChunkOf(outline, plan.toPatch(), onProgress);
    const { core, heap, stack } = this.#machine;
    const matching = this.#matchingTo(plan.outline, this.#instance.outline);
    this.#reloading.report.addPlan(this.#instance.outline, plan, matching);

    const { maker, successors } = this.#makeSuccessors(plan, chunk);
    const topLevel = maker.topLevel();
    stack.push(Tag.Function, topLevel);
    const { result, hasExports } = plan.outline;
    const resultCell = plan.remade.has(result) ? maker.cellOf(result) : undefined;
    if (resultCell) stack.push(Tag.Cell, resultCell);
    const awaited = this.#awaitedVariables(plan);
    const rivals = replacesCall(this.#instance.outline, matching)
      ? this.#rivals(successors)
      : undefined;

    const frozen = openTables(this.#machine, this.#instance, plan);
    maker.clearVariables();
    replaceClosures(this.#machine, this.#survey, successors, this.#reloading.anchors.objects());
    for (const thread of this.#cancelled) core.tryCancel(thread);
    this.#reloading.run(topLevel);
    const [frame] = framesOf(heap, heap.objectOf(stack.at(stack.size)));
    const waitingIn = frame && plan.outline.statementAt(maker.names.at(-1)!, pcOf(heap, frame));
    if (waitingIn) this.#checkWaiting(plan, waitingIn.start, awaited);

    if (rivals?.size) this.#cancelReplaced(rivals);
    const slot = resultCell && heap.get(Layout.Cell.location, resultCell);
    if (slot && hasExports) frozen.push(heap.objectOf(slot));
    for (const table of frozen) core.setFrozen(table, 1);
    return slot;
  }

  #plan(outline: Outline): Plan {
    const { heap } = this.#machine;
    const instance = this.#instance;
    const { name, isModule, report } = this.#reloading;
    checkRecords(name, instance.outline, outline);
    // An editor may leave a file empty for a moment, and that must not end the module's loops.
    const returns = ({ result, hasEarlyReturn }: Outline): boolean =>
      hasEarlyReturn || !!result.definition?.step;
    if (isModule && returns(instance.outline) && !returns(outline) && !outline.hasExports)
      throw new LuauError("runtime", `${name}: module must return a single value`, { file: name });
    const matching = this.#matchingTo(outline, instance.outline);
    let plan = new Plan(instance, outline, matching, Infinity);
    const unfinished = findUnfinished(heap, instance);
    if (unfinished && hasChanged(unfinished, plan, matching)) {
      if (canCancel(heap, unfinished.thread)) {
        plan = new Plan(instance, outline, matching, unfinished.start);
        this.#cancelled.push(unfinished.thread);
      } else {
        plan.dropEffectsAfter(unfinished.start);
        report.addUnfinished(instance.outline, unfinished.start);
      }
    }
    if (instance.isYetToRun) plan.running.clear();
    const currentOf = ({ version, outline: own }: LiveClosure): FunctionOutline | undefined =>
      version === instance.outline
        ? own
        : matchingIn(this.#matchingsToCurrent, version, instance.outline).functions.get(own);
    this.#cancelled.push(...planTasks(heap, instance, plan, matching, currentOf));
    for (const closure of instance.closures) {
      const successor = this.#successorOf(closure, outline);
      if (successor) plan.needBy(successor);
    }
    return plan;
  }

  #matchingTo(outline: Outline, version: Outline): Matching {
    return matchingIn(this.#matchings, version, outline);
  }

  #successorOf(
    { version, outline: own }: LiveClosure,
    outline: Outline,
  ): FunctionOutline | undefined {
    return this.#matchingTo(outline, version).functions.get(own);
  }

  #makeSuccessors(
    plan: Plan,
    chunk: Chunk,
  ): { maker: Successors; successors: Map<LiveClosure, Address> } {
    const { heap, protos } = this.#machine;
    const { report } = this.#reloading;
    const instance = this.#instance;
    const main = heap.get(Layout.Closure.code, this.#reloading.load(chunk, instance.scope));
    const maker = new Successors(this.#machine, instance, plan, protos.get(main)!.load);
    const successors = new Map<LiveClosure, Address>();
    const running = new Set(instance.threads.values());
    let plainTopLevel: Address | undefined;
    for (const closure of instance.closures) {
      const { proto, version, outline } = closure;
      if (proto.isMain) {
        // The host has it from `load`, and may call it again.
        if (running.has(closure) || closure.names.upvalues.length > 0) continue;
        plainTopLevel ??= this.#reloading.load(plainChunkOf(plan.outline.source), instance.scope);
        const code = heap.get(Layout.Closure.code, plainTopLevel);
        heap.set(Layout.Proto.callCount, code, instance.isYetToRun ? 0 : 1);
        successors.set(closure, plainTopLevel);
        continue;
      }
      const own = this.#successorOf(closure, plan.outline);
      const successor = own && maker.of(closure, own);
      if (successor) successors.set(closure, successor);
      else if (version === instance.outline && !running.has(closure))
        report.addUnmatched(outline, version);
    }
    return { maker, successors };
  }

  /** Those that have yet to get a value, and that the closures which are there will ask for. */
  #awaitedVariables({ outline, remade }: Plan): Set<Place> {
    const isNamed = (place: Place): boolean =>
      this.#instance.closures.some((closure) =>
        this.#successorOf(closure, outline)?.named.has(place),
      );
    const awaited = [...remade].filter(
      (place) => !place.parent && !this.#instance.valueOf(place) && isNamed(place),
    );
    return new Set(this.#reloading.isModule ? [...awaited, outline.result] : awaited);
  }

  /** For a patch that has not come to its end. */
  #checkWaiting({ outline, running }: Plan, start: number, awaited: ReadonlySet<Place>): void {
    const due = [...running].find(
      (entry) => isDefinition(entry) && entry.statement.start >= start && awaited.has(entry.place),
    );
    if (!due) return;
    const [file, line] = [this.#reloading.name, outline.lineAt(start)];
    const reason = `a reload cannot wait before it has finished ${outline.describe(due.statement)}`;
    throw new LuauError("runtime", `${file}:${line}: ${reason}`, { file, line });
  }

  /** The tasks that are waiting, by the function that they would run if they were started now. */
  #rivals(
    successors: ReadonlyMap<LiveClosure, Address>,
  ): Map<Address, RegisteredProto | undefined> {
    const { heap, protos, stack } = this.#machine;
    const codes = new Map(
      Array.from(successors, ([{ proto }, closure]) => [
        proto.address,
        heap.get(Layout.Closure.code, closure),
      ]),
    );
    const rivals = new Map<Address, RegisteredProto | undefined>();
    for (const [thread, code] of waitingTasks(heap, this.#survey.threads)) {
      rivals.set(thread, protos.get(codes.get(code) ?? code));
      stack.push(Tag.Thread, thread);
    }
    return rivals;
  }

  /** An edited call that starts a task somewhere below it takes the place of the task that it had started. */
  #cancelReplaced(rivals: ReadonlyMap<Address, RegisteredProto | undefined>): void {
    const { core, heap, protos } = this.#machine;
    const started = new Map<RegisteredProto | undefined, number>();
    const waiting = waitingTasks(heap, survey(this.#machine, 0).threads);
    for (const [thread, code] of waiting) {
      const proto = protos.get(code);
      if (!rivals.has(thread)) started.set(proto, (started.get(proto) ?? 0) + 1);
    }
    for (const [proto, count] of started) {
      const older = [...rivals].filter(([thread, own]) => own === proto && waiting.has(thread));
      if (older.length <= count) for (const [thread] of older) core.tryCancel(thread);
    }
  }
}

function matchingIn(known: Map<Outline, Matching>, older: Outline, newer: Outline): Matching {
  if (!known.has(older)) known.set(older, new Matching(older, newer));
  return known.get(older)!;
}
