import { estimateCost, isWorthExpanding, stepOf, tripCountOf } from "../analysis/estimate-cost";
import { beginSpecialization, endSpecialization, setVariable } from "../analysis/facts";
import { foldConstants } from "../analysis/fold-constants";
import { Label } from "../bytecode/assembler";
import { notes } from "../notes";
import { NONE } from "../support/list";
import { numberIn, NumberValue } from "../support/value";
import { For } from "../syntax/statement-tree";
import { code, frame } from "./builder";
import { spendAllowance } from "./expansion-allowance";
import { beginLoop, endLoop } from "./loops";
import { emitBlock } from "./statements";

const MAX_UNROLLED_TURNS = 25;
/** What a loop costs each turn beyond its body. */
const TURN_COST = 1;
/** The variable is the one input of the estimate. */
const VARIABLE_IS_CONSTANT = 0b1;

/** Emits the body once for each turn, with the variable a constant; or returns false. */
export function tryUnroll(node: For): bool {
  const variable = node.variables.last;
  const body = node.body;
  const tripCount = tripCountOf(node);
  if (variable.isReassigned || tripCount == NONE || tripCount > MAX_UNROLLED_TURNS) return false;
  const cost = estimateCost(body, node.variables);
  const unrolledCost = cost.withConstants(VARIABLE_IS_CONSTANT) * tripCount;
  if (!isWorthExpanding(unrolledCost, (cost.total + TURN_COST) * tripCount)) return false;
  if (!spendAllowance(body, tripCount)) return false;

  const from = numberIn(node.values.at(0).value);
  const loop = beginLoop();
  for (let turn = 0; turn < tripCount; turn++) {
    const specialization = beginSpecialization();
    setVariable(variable, new NumberValue(from + f64(turn) * stepOf(node)));
    foldConstants(body);
    loop.continueExit.label = new Label();
    const folded = frame.folded.length;
    if (notes) frame.noteFolded(node.variables);
    emitBlock(body);
    frame.forgetFolded(folded);
    code.place(loop.continueExit.label);
    endSpecialization(specialization);
  }
  endLoop();
  return true;
}
