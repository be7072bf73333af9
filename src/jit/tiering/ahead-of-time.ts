// Chooses the code of a built program, from a heap in which the program has run: see `stored/prebuilt.ts`.

import { jumpTarget, type Chunk } from "../../decoder/index.ts";
import { Layout } from "../../generated/layout.ts";
import { batchToStore } from "../compile/batch.ts";
import { RESUMPTION, SpeculationLevel, type UnitRequest } from "../compile/profile.ts";
import type { Draft } from "../link/code-cache.ts";
import type { Load, LoadedProto } from "../registry.ts";
import type { Order } from "../stored/backlog.ts";
import { PrebuiltVersion } from "../stored/prebuilt.ts";
import type { PortableDraft } from "../stored/unit-format.ts";
import type { Drafter } from "./drafts.ts";
import { BACK_EDGES } from "./install.ts";
import { mayBeResumed, readFeedback, resumedCalls } from "./read-feedback.ts";
import type { HotProto, HotProtos, Unit } from "./units.ts";
import type { Versions } from "./versions.ts";

/** There is one load for each of the program's chunks, and a chunk's id is its position among them. */
export function orderProgram(
  loads: readonly Load[],
  versions: Versions,
  hot: HotProtos,
  drafter: Drafter,
): Order {
  const ids = new Map<Chunk | undefined, string>(loads.map(({ chunk }, id) => [chunk, `${id}`]));
  const units: UnitRequest[] = [];
  const drafts: PortableDraft[] = [];

  function add({ relocationTable }: Draft, request: UnitRequest, generation: number): void {
    const { chunks, ...table } = relocationTable;
    units.push(request);
    drafts.push({ generation, table, chunkIds: chunks.map((chunk) => ids.get(chunk.deref())!) });
  }

  function addGeneric(unit: Unit): void {
    const changes = { speculationLevel: SpeculationLevel.None, ignoresFeedback: true };
    const { draft, reading } = drafter.draft(unit, changes);
    add(draft, reading.request, PrebuiltVersion.Generic);
  }

  function addSpeculative(unit: Unit): void {
    const current = unit.versions.at(-1);
    const code = current?.exitCount === 0 ? current.placement.code : undefined;
    // Code that training has tried is worth more than code from feedback that is a little newer.
    if (code?.request && code.relocationTable.chunks.every((chunk) => ids.has(chunk.deref())))
      return add(code, code.request, PrebuiltVersion.Speculative);
    const { draft, reading } = drafter.draft(unit, {
      mayName: (proto) => ids.has(versions.registry.get(proto)?.load.chunk),
    });
    add(draft, reading.request, PrebuiltVersion.Speculative);
  }

  for (const loaded of loads.flatMap(reachableProtos)) {
    const owner = hot.getOrAdd(loaded);
    if (owner.exclusion) continue;
    for (const [loopHeader, hasRun] of entriesOf(owner, versions)) {
      const unit = owner.unitFor(loopHeader);
      addGeneric(unit);
      if (hasRun || unit.versions.length > 0) addSpeculative(unit);
    }
  }
  return { batch: { ...batchToStore(units), isRelinkable: true }, drafts };
}

/** The compiler leaves some that nothing refers to, and the collector may have freed those. */
function reachableProtos({ chunk, protos }: Load): LoadedProto[] {
  const reached = new Set([chunk.main]);
  for (const index of reached) {
    const { children, constants } = protos[index]!.proto;
    for (const child of children) reached.add(child);
    for (const constant of constants) if (constant.kind === "closure") reached.add(constant.proto);
  }
  return protos.filter(({ index }) => reached.has(index));
}

/**
 * Whether training has run the function, under `undefined`, and each of its loops. Every loop is a unit,
 * since a call that has yielded or failed a guard goes on in the interpreter.
 */
function entriesOf(
  { loaded, units }: HotProto,
  { heap }: Versions,
): Map<number | undefined, boolean> {
  const calls = heap.get(Layout.Proto.callCount, loaded.address);
  const entries = new Map<number | undefined, boolean>();
  // A top level runs once, unless the host calls it again and again.
  if (!loaded.isMain || calls > 1) entries.set(undefined, calls > 0);
  const { seen, observations } = readFeedback(heap, loaded);
  const isRepeated = entries.has(undefined) || units.has(RESUMPTION);
  if (isRepeated && mayBeResumed(loaded) && resumedCalls(loaded, seen).length > 0)
    entries.set(RESUMPTION, true);
  for (const { pc } of observations.keys()) seen[pc]! ||= 1;
  // Arithmetic on numbers leaves no feedback, but the instruction that prepares a loop does.
  for (const [header, edge] of loopsOf(loaded))
    entries.set(header, seen.subarray(Math.max(header - 1, 0), edge + 1).some(Boolean));
  return entries;
}

/** The pc of each loop's last back edge, by its header's. */
function loopsOf({ instructions }: LoadedProto): Map<number, number> {
  const edges = instructions.filter(
    (edge) => BACK_EDGES.has(edge.op) && jumpTarget(edge)! <= edge.pc,
  );
  return new Map(edges.map((edge) => [jumpTarget(edge)!, edge.pc]));
}
