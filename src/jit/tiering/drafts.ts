// Reads all that a unit's compilation starts from, and all that linking its code elsewhere will need.

import type { Address } from "../../bridge/core.ts";
import type { SpeculationLevel } from "../compile/profile.ts";
import { nextSerial, type Draft } from "../link/code-cache.ts";
import { buildRelocationTable } from "../link/relocations.ts";
import type { LoadedProto } from "../registry.ts";
import { finish, type Work } from "../work.ts";
import { updateHistory } from "./deoptimization.ts";
import type { JitOptions } from "./options.ts";
import { readProfile, type Reading, type ReadingOptions } from "./read-profile.ts";
import type { HotProtos, Unit } from "./units.ts";
import type { Versions } from "./versions.ts";

/** The compilations after which a unit gets each `SpeculationLevel` above none. The last cannot fail. */
const LEVEL_THRESHOLDS = [8, 12] as const;

export interface Drafted {
  readonly reading: Reading;
  readonly draft: Draft;
}

export class Drafter {
  readonly #versions: Versions;
  readonly #hot: HotProtos;
  readonly #options: JitOptions;

  constructor(versions: Versions, hot: HotProtos, options: JitOptions) {
    this.#versions = versions;
    this.#hot = hot;
    this.#options = options;
  }

  /** For the unit's next generation. */
  draft(unit: Unit, changes?: Partial<ReadingOptions>): Drafted {
    return finish(this.draftInSteps(unit, changes));
  }

  /** Scripts may run between the steps. The unit must stay as it is, and the heap not be restored. */
  *draftInSteps(unit: Unit, changes: Partial<ReadingOptions> = {}): Work<Drafted> {
    const { heap, registry } = this.#versions;
    const { dumpIr, verifies, isTraining } = this.#options;
    const previous = unit.versions.at(-1);
    yield* this.#versions.learnFromLinkedCode();
    if (previous) yield* updateHistory(heap, this.#hot, previous);
    const speculationLevel: SpeculationLevel = LEVEL_THRESHOLDS.filter(
      (count) => unit.generation >= count,
    ).length;
    const reading = yield* readProfile(heap, unit.owner.loaded, unit.loopHeader, {
      speculationLevel,
      inlinable: (proto) => this.#inlinable(proto),
      protoOf: (loaded) => this.#hot.getOrAdd(loaded).proto,
      failuresOf: (loaded) => this.#hot.getOrAdd(loaded).history.failures,
      namesLinks: Boolean(dumpIr ?? verifies),
      ...changes,
    });
    const draft = {
      relocationTable: yield* buildRelocationTable(heap, registry, reading),
      generation: unit.generation + 1,
      serial: nextSerial(),
      request: isTraining ? reading.request : undefined,
    };
    return { reading, draft };
  }

  #inlinable(proto: Address): LoadedProto | undefined {
    const loaded = this.#versions.registry.get(proto);
    if (!loaded || this.#hot.withheld.has(loaded)) return undefined;
    return this.#hot.getOrAdd(loaded).exclusion ? undefined : loaded;
  }
}
