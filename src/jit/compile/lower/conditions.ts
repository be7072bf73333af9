// Branches on conditions. The engine fuses one comparison with its branch, but for several it would make a
// number of each, and combine those. So a compound condition gets a branch for each of its terms.

import type { Node } from "../ir/graph.ts";
import { OPPOSITES, type Operator } from "../ir/operators.ts";
import { isCondition } from "../ir/simplify.ts";
import { NodeLowering } from "./nodes.ts";
import type { Expression } from "./wasm-module.ts";

/** Comparisons that hold just when these do not, given the operands the other way round. */
const REVERSED_OPPOSITES: ReadonlyMap<string, Operator> = new Map([
  ["i32.lt_s", "i32.le_s"],
  ["i32.le_s", "i32.lt_s"],
  ["i32.lt_u", "i32.le_u"],
  ["i32.le_u", "i32.lt_u"],
]);

export class ConditionLowering extends NodeLowering {
  #labelCount = 0;

  /** Jumps to the label if the condition's truth is `truth`. */
  protected addJump(
    statements: Expression[],
    condition: Node,
    truth: boolean,
    label: string,
  ): void {
    const { op, args } = condition;
    if (this.#isNegation(condition)) {
      this.addJump(statements, args[0]!, !truth, label);
    } else if (!this.#isCompound(condition)) {
      statements.push(this.wasm.branch(label, this.#test(condition, truth)));
    } else if (truth === (op === "i32.or")) {
      this.addJump(statements, args[0]!, truth, label);
      this.addJump(statements, args[1]!, truth, label);
    } else {
      const rest: Expression[] = [];
      this.addJump(rest, args[1]!, truth, label);
      statements.push(this.when(args[0]!, truth, this.wasm.block(null, rest)));
    }
  }

  /** Runs the arm if the condition's truth is `truth`. */
  protected when(condition: Node, truth: boolean, arm: Expression): Expression {
    if (this.#isNegation(condition)) return this.when(condition.args[0]!, !truth, arm);
    if (!this.#isCompound(condition)) return this.wasm.op("if", this.#test(condition, truth), arm);
    const label = `skip${this.#labelCount++}`;
    const statements: Expression[] = [];
    this.addJump(statements, condition, !truth, label);
    statements.push(arm);
    return this.wasm.block(label, statements);
  }

  #isNegation({ id, op }: Node): boolean {
    return op === "i32.eqz" && this.plan.folded[id] !== 0;
  }

  #isCompound(node: Node): boolean {
    const { id, op } = node;
    return (op === "i32.and" || op === "i32.or") && this.plan.folded[id] !== 0 && isCondition(node);
  }

  /** What is not zero just when the condition's truth is `truth`. */
  #test(condition: Node, truth: boolean): Expression {
    if (truth) return this.value(condition);
    const { id, op, args } = condition;
    if (this.plan.folded[id]) {
      const opposite = OPPOSITES.get(op);
      if (opposite) return this.wasm.op(opposite, this.value(args[0]!), this.value(args[1]!));
      const reversed = REVERSED_OPPOSITES.get(op);
      if (reversed) return this.wasm.op(reversed, this.value(args[1]!), this.value(args[0]!));
    }
    return this.wasm.op("i32.eqz", this.value(condition));
  }
}
