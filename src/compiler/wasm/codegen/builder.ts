// The state of the function whose code is being generated. Functions are compiled one at a time, each
// after those inside it.

import { Op } from "../../../abi/op";
import { Assembler, Label } from "../bytecode/assembler";
import { ConstantPool } from "../bytecode/constant-pool";
import { slotHint, wordE } from "../bytecode/words";
import { Kind } from "../kinds";
import { settings } from "../settings";
import { List, NONE } from "../support/list";
import { Text } from "../support/text";
import { Node } from "../syntax/span";
import { Expression, unwrap, variableIn } from "../syntax/tree";
import { Frame } from "./frame";
import { InlinedCall } from "./inline";
import { Loop } from "./loops";

/** Where a jump out of a scope goes, and the `Frame.mark` of the variables that die on the way. */
@unmanaged
export class Exit {
  label: Label = new Label();

  constructor(public mark: i32) {}
}

/** The registers that a list of values goes to. */
@unmanaged
export class Results {
  constructor(
    readonly first: i32,
    /** Or `OPEN`, for as many as there are. */
    readonly count: i32,
    /** They are the highest in use and hold nothing yet, so a call can be set up right in them. */
    readonly areOnTop: bool,
  ) {}
}

@unmanaged
export class Builder {
  /** Proto indices. */
  readonly children: List<i32> = new List<i32>();
  readonly loops: List<Loop> = new List<Loop>();
  readonly inlinedCalls: List<InlinedCall> = new List<InlinedCall>();
  hasLoops: bool = false;
  /** The constant that the export table is copied from. */
  exportTemplate: i32 = NONE;

  constructor(readonly proto: i32) {}
}

export let builder!: Builder;
export let code!: Assembler;
export let constants!: ConstantPool;
export let frame!: Frame;

export function resetBuilder(): void {
  code = new Assembler();
  constants = new ConstantPool(code);
}

export function beginFunction(proto: i32): void {
  builder = new Builder(proto);
  frame = new Frame();
  code.clear();
  constants.clear();
}

/** The register of the variable that the expression is, if it is one and has one; or `NONE`. */
export function registerOf(node: Expression): i32 {
  const variable = variableIn(unwrap(node));
  return variable ? variable.register : NONE;
}

/** Emits an instruction whose second word is the name of a field, method or global. */
export function emitNamed(op: Op, a: i32, b: i32, name: Text): void {
  const constant = constants.string(name);
  code.emit(op, a, b, slotHint(name));
  code.emitWord(constant);
}

/** For a statement, a function's body or an expression that is about to be emitted. */
export function emitCounter(node: Node): void {
  const counter = node.counter;
  if (!counter || (node.kind < Kind.Block && counter.line == code.countedLine)) return;
  code.emitWord(wordE(Op.Coverage, counter.number));
  code.countedLine = counter.line;
  counter.isReported = true;
}

export function emitCoverage(level: i32): void {
  if (settings.coverageLevel >= level) code.emit(Op.Coverage);
}
