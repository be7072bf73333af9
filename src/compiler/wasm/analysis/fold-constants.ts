import { CASE_BIT, Char } from "../../../heap/characters";
import { Kind, ValueType } from "../kinds";
import { settings } from "../settings";
import { List } from "../support/list";
import { Text } from "../support/text";
import { TextMap } from "../support/text-map";
import { hasType, NIL, numberValue, Value, Vector } from "../support/value";
import { Node } from "../syntax/span";
import { Block, LocalDeclaration } from "../syntax/statement-tree";
import {
  Binary,
  Call,
  Conditional,
  Expression,
  FieldAccess,
  IndexAccess,
  Interpolation,
  isCallOrVarargs,
  Literal,
  LocalReference,
  TableConstructor,
  Unary,
  Wrapper,
} from "../syntax/tree";
import { forEachChild } from "../syntax/walk";
import { fixedTableOf, isFixedGlobal, setKnownKey, setValue, setVariable } from "./facts";
import { foldBuiltin, mathConstant } from "./fold-builtins";
import { foldBinary, foldConcatenation, foldUnary } from "./fold-operators";
import { builtinOf } from "./resolve-callee";
import { survey } from "./survey";

/** A table of constants. It is still built at run time, but reading a field of it folds. */
@unmanaged
export class KnownTable extends Value {
  readonly fields: TextMap<Value> = new TextMap<Value>();

  /** It is known only within one run of `foldConstants`. */
  constructor(readonly run: i32) {
    super(ValueType.Table);
  }
}

let currentRun = 0;

/** Records the value of each expression and variable under `root` that has just one. */
export function foldConstants(root: Block): void {
  currentRun++;
  visit(root);
}

function visit(node: Node): void {
  if (node.kind < Kind.Block) fold(node as Expression);
  else if (node.kind == Kind.LocalDeclaration) foldDeclaration(node as LocalDeclaration);
  else forEachChild(node, visit);
}

/** Unlike the node's `value`, the result may be a `KnownTable`. */
function fold(node: Expression): Value | null {
  const folded = evaluate(node);
  if (folded || node.value) setValue(node, hasType(folded, ValueType.Table) ? null : folded);
  return folded;
}

function evaluate(node: Expression): Value | null {
  switch (node.kind) {
    case Kind.Literal:
      return (node as Literal).literal;
    case Kind.Local: {
      const variable = (node as LocalReference).variable;
      const table = variable.knownTable;
      return !variable.value && table && table.run == currentRun
        ? (table as Value)
        : variable.value;
    }
    case Kind.Field:
      return foldField(node as FieldAccess);
    case Kind.Index: {
      const object = fold((node as IndexAccess).object);
      const key = fold((node as IndexAccess).key);
      if (!hasType(object, ValueType.Table) || !hasType(key, ValueType.String)) return null;
      return (object as KnownTable).fields.get(key as Text);
    }
    case Kind.Binary: {
      const binary = node as Binary;
      const left = fold(binary.left);
      const right = fold(binary.right);
      return left ? foldBinary(binary.operator, left, right) : null;
    }
    case Kind.Unary: {
      const operand = fold((node as Unary).operand);
      return operand ? foldUnary((node as Unary).operator, operand) : null;
    }
    case Kind.Call:
      return foldCall(node as Call);
    case Kind.Parenthesized:
    case Kind.Assertion:
    case Kind.Instantiation:
      return fold((node as Wrapper).inner);
    case Kind.Table:
      return foldTable(node as TableConstructor);
    case Kind.Conditional: {
      const condition = fold((node as Conditional).condition);
      const whenTrue = fold((node as Conditional).whenTrue);
      const whenFalse = fold((node as Conditional).whenFalse);
      if (!condition) return null;
      return condition.isTruthy ? whenTrue : whenFalse;
    }
    case Kind.Interpolation:
      return foldInterpolation(node as Interpolation);
    default:
      forEachChild(node, visit);
      return null;
  }
}

function foldDeclaration(node: LocalDeclaration): void {
  const variables = node.variables;
  const values = node.values;
  const filler: Value | null = values.length > 0 && isCallOrVarargs(values.last) ? null : NIL;
  for (let index = 0; index < max(variables.length, values.length); index++) {
    const folded = index < values.length ? fold(values.at(index)) : filler;
    if (index >= variables.length || variables.at(index).isReassigned) continue;
    const variable = variables.at(index);
    const isTable = hasType(folded, ValueType.Table);
    setVariable(variable, isTable ? null : folded);
    if (isTable && fixedTableOf(variable)) variable.knownTable = folded as KnownTable;
  }
}

/** A folded call cannot fall back on the real one, as a fast call can, if a library changes. */
function foldsLibraries(): bool {
  const mayChange =
    survey.usesEnvironments || survey.usesLoadstring || settings.hasMutableLibraries;
  return settings.optimizationLevel >= 2 && !mayChange;
}

function foldField(node: FieldAccess): Value | null {
  const name = node.name.text;
  const holder = fold(node.object);
  if (hasType(holder, ValueType.Table)) return (holder as KnownTable).fields.get(name);
  if (hasType(holder, ValueType.Vector)) {
    const vector = holder as Vector;
    if (!isAxis(name)) return null;
    const axis = name.at(0) | CASE_BIT;
    return numberValue(axis == Char.x ? vector.x : axis == Char.y ? vector.y : vector.z);
  }
  return foldsLibraries() && isFixedGlobal(node.object, "math") ? mathConstant(name) : null;
}

/** `x`, `y` or `z`, in either case. */
export function isAxis(name: Text): bool {
  return name.length == 1 && (name.at(0) | CASE_BIT) >= Char.x && (name.at(0) | CASE_BIT) <= Char.z;
}

function foldCall(node: Call): Value | null {
  forEachChild(node, visit);
  if (!foldsLibraries()) return null;
  for (let index = 0; index < node.values.length; index++) {
    if (!node.values.at(index).value) return null;
  }
  const builtin = builtinOf(node);
  return builtin ? foldBuiltin(builtin.id, node.values) : null;
}

function foldTable(node: TableConstructor): Value | null {
  const items = node.items;
  let isKnown = true;
  for (let index = 0; index < items.length; index++) {
    const item = items.at(index);
    const key = item.key;
    if (key) fold(key);
    fold(item.value);
    const known = key ? key.value : null;
    if (known) setKnownKey(item, known);
    const isName = hasType(known, ValueType.String) && (known as Text).length > 0;
    if (!isName || !item.value.value) isKnown = false;
  }
  if (!isKnown) return null;
  const table = new KnownTable(currentRun);
  for (let index = 0; index < items.length; index++) {
    const item = items.at(index);
    table.fields.set(item.knownKey as Text, item.value.value!);
  }
  return table.fields.size == items.length ? table : null;
}

function foldInterpolation(node: Interpolation): Value | null {
  forEachChild(node, visit);
  const pieces = new List<Text>();
  for (let index = 0; index < node.expressions.length; index++) {
    const value = node.expressions.at(index).value;
    if (!hasType(value, ValueType.String)) return null;
    pieces.push(node.texts.at(index));
    pieces.push(value as Text);
  }
  pieces.push(node.texts.last);
  return foldConcatenation(pieces);
}
