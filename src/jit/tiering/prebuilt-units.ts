// Tiering for the functions of a built program. Each gets its code at its first call, and none is compiled.

import { FUEL_PER_SLICE } from "../../abi/limits.ts";
import { Layout } from "../../generated/layout.ts";
import { RESUMPTION } from "../compile/profile.ts";
import type { Load } from "../registry.ts";
import { PREBUILT, PrebuiltVersion } from "../stored/prebuilt.ts";
import { DEFAULT_THRESHOLD } from "./options.ts";
import type { Statistics } from "./statistics.ts";
import type { HotProto, Unit, Version } from "./units.ts";
import type { Versions } from "./versions.ts";

/** Speculative code is given up when it has failed this often, less once for every so many steps. */
const EXIT_LIMIT = 16;
const STEPS_PER_FORGIVEN_EXIT = 2000;
const UNFIT = "its built code was made for other globals";

export class PrebuiltUnits {
  readonly #versions: Versions;
  readonly #statistics: Statistics;
  /** Those whose speculative code names a module that was not loaded yet. */
  readonly #awaitingLoads = new Set<Unit>();

  constructor(versions: Versions, statistics: Statistics) {
    this.#versions = versions;
    this.#statistics = statistics;
  }

  noteLoad({ chunk, protos }: Load): void {
    for (const [index, outcomes] of PREBUILT.get(chunk)?.outcomes ?? []) {
      const hasEntry = outcomes.some(
        ({ relocationTable }) => relocationTable.loopHeader === undefined,
      );
      // Without code for its call, it is next heard of at its first back edge.
      this.#versions.heap.set(Layout.Proto.heat, protos[index]!.address, hasEntry ? 0 : 1);
    }
    for (const unit of this.#awaitingLoads) this.#adopt(unit);
  }

  /** Returns the proto's next heat. */
  reportHeat(hot: HotProto, loopHeader: number | undefined): number {
    const unit = hot.unitFor(loopHeader);
    if (unit.state === "waiting") this.#adopt(unit);
    // A resumption may be heard of again, for a call that training has not resumed.
    if (unit.state === "installed") return loopHeader === RESUMPTION ? DEFAULT_THRESHOLD : 0;
    if (this.#versions.outcomesFor(unit).length > 0 && unit.state === "waiting")
      this.#statistics.explain(hot, UNFIT);
    return DEFAULT_THRESHOLD;
  }

  /** Nothing better will come, so exits that are rare do not add up. */
  reportExit(version: Version): void {
    const steps = this.#versions.heap.core.limitSlice(FUEL_PER_SLICE);
    const forgiven = Math.abs(steps - version.stepsAtExit) / STEPS_PER_FORGIVEN_EXIT;
    version.stepsAtExit = steps;
    version.exitCount = Math.max(version.exitCount - forgiven, 0) + 1;
    if (version.exitCount < EXIT_LIMIT) return;
    version.unit.hasGivenUp = true;
    if (!this.#versions.adopt(version.unit)) this.#versions.refuse(version.unit, UNFIT);
  }

  forget(unit: Unit): void {
    this.#awaitingLoads.delete(unit);
  }

  #adopt(unit: Unit): void {
    this.#versions.adopt(unit);
    const isAwaiting = this.#versions
      .outcomesFor(unit)
      .some(
        ({ generation, relocationTable }) =>
          generation === PrebuiltVersion.Speculative &&
          relocationTable.chunks.some((chunk) => !this.#isLoaded(chunk.deref())),
      );
    if (isAwaiting) this.#awaitingLoads.add(unit);
    else this.#awaitingLoads.delete(unit);
  }

  #isLoaded(chunk: Load["chunk"] | undefined): boolean {
    return chunk !== undefined && this.#versions.registry.loadsOf(chunk).length > 0;
  }
}
