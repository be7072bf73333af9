// The paths through an inlined function meet at its end, and neither binaryen nor V8 parts them again. So
// a `bool` that the caller tests, like that of `&&` and `||`, is made and then branched on a second time;
// and a path that is on its way to a `continue` jumps twice. This sends each path straight on.

import binaryen from "assemblyscript/binaryen";

const { Expression, BinaryId, BlockId, BreakId, ConstId, IfId, LocalSetId, UnaryId } = binaryen;

/** Where an expression of any kind has its children, one at a time or in a list. */
const CHILDREN = ["condition", "ifTrue", "ifFalse", "body", "value", "ptr", "left", "right"];
const LISTS = ["children", "operands"];
const LEAVES = [ConstId, binaryen.NopId, binaryen.UnreachableId];

export function threadJumps(module) {
  for (let index = 0; index < module.getNumFunctions(); index++) {
    const wasmFunction = module.getFunctionByIndex(index);
    const body = binaryen.Function.getBody(wasmFunction);
    if (body !== 0) binaryen.Function.setBody(wasmFunction, new Threader(module).visit(body));
  }
}

/** Replaces each child of the expression, in place, and returns the expression. */
export function mapChildren(reference, replace) {
  if (LEAVES.includes(idOf(reference))) return reference;
  const node = Expression(reference);
  for (const name of CHILDREN) if (node[name]) node[name] = replace(node[name]);
  for (const name of LISTS) if (node[name]) node[name] = node[name].map((child) => replace(child));
  return reference;
}

class Threader {
  #module;
  #labelCount = 0;
  /** For each block whose paths are being sent on, what makes a statement of a value that it would give. */
  #endings = new Map();

  constructor(module) {
    this.#module = module;
  }

  /** Returns the expression to use in this one's place. */
  visit(reference) {
    if (LEAVES.includes(idOf(reference))) return reference;
    const node = Expression(reference);
    if (node.id === IfId && hasPaths(node.condition)) return this.#threadIf(node);
    if (node.id === BreakId && this.#endings.has(node.name)) {
      if (node.condition !== 0) throw new Error("A conditional jump carries a block's value.");
      return this.#endings.get(node.name)(node.value);
    }
    if (node.id === BlockId && endsInAssignmentAndJump(node.children))
      return this.#threadBlock(node);
    return mapChildren(reference, (child) => this.visit(child));
  }

  #threadIf({ condition, ifTrue, ifFalse, type }) {
    const module = this.#module;
    const end = this.#newLabel();
    const first = this.visit(ifTrue);
    const isValue = type !== binaryen.none && type !== binaryen.unreachable;
    const leaving = isValue ? [module.br(end, 0, first)] : [first, module.br(end)];
    const second = ifFalse === 0 ? module.nop() : this.visit(ifFalse);
    const arms = this.#choose(condition, leaving, second);
    return module.block(end, arms, isValue ? type : binaryen.none);
  }

  #threadBlock({ name, children, type }) {
    const module = this.#module;
    const [{ index, value }, { name: target }] = children.slice(-2).map((one) => Expression(one));
    const assignAndJump = (result) =>
      this.#alongPaths(result, assignAndJump) ??
      module.block(null, [module.local.set(index, this.visit(result)), module.br(target)]);
    const earlier = children.slice(0, -2).map((child) => this.visit(child));
    return module.block(name || null, [...earlier, assignAndJump(value)], type);
  }

  /** Statements that run `first`, which must end in a jump, or else `second`. */
  #choose(condition, first, second) {
    const module = this.#module;
    const [onTrue, onFalse] = [this.#newLabel(), this.#newLabel()];
    const test = module.block(onTrue, [this.#jumpOn(condition, onTrue, onFalse)]);
    return [module.block(onFalse, [test, ...first]), second];
  }

  /** A statement that goes to one of two labels. */
  #jumpOn(condition, onTrue, onFalse) {
    const module = this.#module;
    const threaded = this.#alongPaths(condition, (value) => this.#jumpOn(value, onTrue, onFalse));
    if (threaded) return threaded;
    const node = Expression(condition);
    if (node.id === ConstId) return module.br(node.valueI32 === 0 ? onFalse : onTrue);
    if (isNegation(node)) return this.#jumpOn(node.value, onFalse, onTrue);
    if (isComparisonWithZero(node)) return this.#jumpOn(node.left, onTrue, onFalse);
    const test = module.br(onFalse, module.i32.eqz(this.visit(condition)));
    return module.block(null, [test, module.br(onTrue)]);
  }

  /** An `if` or a block as a statement, with `end(value)` wherever it gave a value; for others, nothing. */
  #alongPaths(reference, end) {
    const module = this.#module;
    if (!givesValue(reference)) return this.visit(reference);
    const node = Expression(reference);
    if (node.id === IfId)
      return module.block(
        null,
        this.#choose(node.condition, [end(node.ifTrue)], end(node.ifFalse)),
      );
    if (node.id !== BlockId) return undefined;
    const { name, children } = node;
    if (name) this.#endings.set(name, end);
    const statements = children.slice(0, -1).map((child) => this.visit(child));
    statements.push(end(children.at(-1)));
    this.#endings.delete(name);
    return module.block(null, statements);
  }

  #newLabel() {
    return `threaded.${this.#labelCount++}`;
  }
}

function idOf(reference) {
  return binaryen.getExpressionId(reference);
}

function givesValue(reference) {
  return binaryen.getExpressionType(reference) !== binaryen.unreachable;
}

function hasPaths(reference) {
  if (!givesValue(reference)) return false;
  const node = Expression(reference);
  if (isNegation(node)) return hasPaths(node.value);
  if (isComparisonWithZero(node)) return hasPaths(node.left);
  return node.id === IfId || node.id === BlockId;
}

function endsInAssignmentAndJump(statements) {
  if (statements.length < 2) return false;
  const [assignment, jump] = statements.slice(-2);
  if (idOf(assignment) !== LocalSetId || idOf(jump) !== BreakId) return false;
  const { condition, value } = Expression(jump);
  return condition === 0 && value === 0 && hasPaths(Expression(assignment).value);
}

function isNegation(node) {
  return node.id === UnaryId && node.op === binaryen.EqZInt32;
}

function isComparisonWithZero(node) {
  if (node.id !== BinaryId || node.op !== binaryen.NeInt32) return false;
  const right = Expression(node.right);
  return right.id === ConstId && right.valueI32 === 0;
}
