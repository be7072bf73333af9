// Feedback is only a hint, so code made from any part of it has to be right. Spoiling it reaches the
// guards and the less speculative forms that a program would take long to reach by itself.

import { SpeculationLevel } from "../../src/jit/compile/profile.ts";
import { Random } from "./random.ts";

/** After this many, a unit is told the truth, so that it settles. */
const SPOILED_COMPILATIONS = 2;
const SPOILED_PERCENT = 15;

const SPOILERS = {
  /** Makes guards fail. */
  forgetful: (request, random) =>
    withProtos(request, ({ seen, sites }) => {
      const isSpoiled = () => random.chance(SPOILED_PERCENT);
      const part = (list) => {
        const kept = list?.filter(() => !isSpoiled());
        return kept?.length > 0 ? kept : undefined;
      };
      const partOfSite = (site) => ({
        ...site,
        shapes: part(site.shapes),
        targets: part(site.targets),
        schemas: part(site.schemas),
        templates: part(site.templates),
      });
      return {
        seen: seen.map((bits) => (isSpoiled() ? bits & random.below(256) : bits)),
        sites: new Map(Array.from(sites, ([pc, site]) => [pc, partOfSite(site)])),
      };
    }),
  /** As if speculations had failed all over. */
  doubtful: (request, random) =>
    withProtos(request, ({ failures }) => ({
      failures: failures.map((bits) => (random.chance(40) ? bits | random.below(256) : bits)),
    })),
  thorough: (request) => ({ ...request, speculationLevel: SpeculationLevel.KeepColdCode }),
  unspeculative: (request) => ({ ...request, speculationLevel: SpeculationLevel.None }),
};

export const WAYS_TO_MISLEAD = Object.keys(SPOILERS);

function withProtos(request, change) {
  return { ...request, protos: request.protos.map((proto) => ({ ...proto, ...change(proto) })) };
}

/** A compiler like `compiler` that spoils each unit's first requests in the named way. */
export function misled(compiler, way) {
  const random = new Random(0);
  const counts = new Map();
  function spoil(request) {
    const { proto } = request.protos[0];
    const unit = `${proto.lineDefined} ${proto.code.length} ${request.loopHeader}`;
    counts.set(unit, (counts.get(unit) ?? 0) + 1);
    return counts.get(unit) > SPOILED_COMPILATIONS ? request : SPOILERS[way](request, random);
  }
  return {
    ...compiler,
    submit: (batch, onDone) => compiler.submit({ ...batch, units: batch.units.map(spoil) }, onDone),
  };
}
