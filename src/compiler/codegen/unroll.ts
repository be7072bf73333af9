import {
  costWith,
  estimateCost,
  isWorthExpanding,
  knownRangeOf,
} from "../analysis/estimate-cost.ts";
import { foldConstants } from "../analysis/fold-constants.ts";
import { Label } from "../bytecode/assembler.ts";
import type { NumericFor } from "../syntax/tree.ts";
import type { Builder } from "./builder.ts";
import { beginLoop, endLoop } from "./loops.ts";
import { emitBlock } from "./statements.ts";

const MAX_UNROLLED_TURNS = 25;
/** What a loop costs each turn beyond its body. */
const TURN_COST = 1;

/** Emits the body once for each turn, with the variable a constant; or returns false. */
export function tryUnroll(builder: Builder, node: NumericFor): boolean {
  const { facts } = builder;
  const { variable, body } = node;
  if (builder.settings.optimizationLevel < 2 || variable.isReassigned) return false;
  const range = knownRangeOf(node, facts);
  if (!range || range.tripCount > MAX_UNROLLED_TURNS) return false;
  const { from, step, tripCount } = range;
  const cost = estimateCost(body, [variable], facts);
  const unrolledCost = costWith(cost, [true]) * tripCount;
  if (!isWorthExpanding(unrolledCost, (cost.total + TURN_COST) * tripCount)) return false;
  if (!builder.unit.allowance.spend(body, tripCount)) return false;

  const loop = beginLoop(builder);
  for (let turn = 0; turn < tripCount; turn++) {
    builder.facts = facts.specialize();
    builder.facts.setVariable(variable, from + turn * step);
    foldConstants(body, builder.facts);
    loop.continue.label = new Label();
    emitBlock(builder, body);
    builder.code.place(loop.continue.label);
  }
  builder.facts = facts;
  endLoop(builder);
  return true;
}
