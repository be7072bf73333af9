import { Op } from "../../decoder/index.ts";
import type {
  Assignment,
  CompoundAssignment,
  Expression,
  FunctionDeclaration,
  Node,
} from "../syntax/tree.ts";
import { forEachChild } from "../syntax/walk.ts";
import type { Builder } from "./builder.ts";
import { emitEffects, emitInto, emitOnTop, emitOperand, Target } from "./expressions.ts";
import { emitAdjusted } from "./lists.ts";
import { emitArithmeticInPlace } from "./operators.ts";
import { emitLoad, emitStore, type Place, preparePlace } from "./places.ts";
import { concatenationOperands } from "./strings.ts";

export function emitAssignment(builder: Builder, node: Assignment): void {
  const { targets, values } = node;
  if (targets.length > 1 || values.length > 1) return emitMultipleAssignment(builder, node);
  const place = preparePlace(builder, targets[0]!);
  if (place.kind === "register") emitInto(builder, values[0]!, place.register, Target.Live);
  else emitStore(builder, place, emitOperand(builder, values[0]!));
}

/**
 * Evaluates the places and then the values, each from left to right; stores to tables, globals and
 * upvalues; and last to locals. A local that nothing else here reads gets its value at once.
 */
function emitMultipleAssignment(builder: Builder, node: Assignment): void {
  const { code, frame } = builder;
  const { targets, values } = node;
  const places = targets.map((target) => preparePlace(builder, target));
  const stillNeeded = registersReadAfterWrite(builder, places, values);
  const sources = places.map((place) => {
    if (place.kind !== "register") return undefined;
    return stillNeeded.has(place.register) ? frame.reserve(1, node) : place.register;
  });

  values.forEach((value, index) => {
    const count = places.length - index;
    const local = sources[index];
    if (count <= 0) {
      emitEffects(builder, value);
    } else if (count > 1 && index === values.length - 1) {
      const first = frame.reserve(count, node);
      emitAdjusted(builder, [value], { first, count, areOnTop: true });
      for (let offset = 0; offset < count; offset++) sources[index + offset] = first + offset;
    } else if (local === undefined) {
      sources[index] = emitOperand(builder, value);
    } else {
      emitInto(builder, value, local, Target.Live);
    }
  });

  places.forEach((place, index) => {
    if (place.kind !== "register") emitStore(builder, place, sources[index]!);
  });
  places.forEach((place, index) => {
    if (place.kind !== "register" || place.register === sources[index]) return;
    code.emit(Op.Move, place.register, sources[index]);
  });
}

/** The registers whose old values would be missed, were each local assigned in its turn. */
function registersReadAfterWrite(
  { frame }: Builder,
  places: readonly Place[],
  values: readonly Expression[],
): Set<number> {
  const written = new Set<number>();
  const missed = new Set<number>();
  const read = (register: number | undefined): void => {
    if (register !== undefined && written.has(register)) missed.add(register);
  };
  const visit = (node: Node): void => {
    if (node.kind === "local") read(frame.registerOf(node.variable));
    else forEachChild(node, visit);
  };

  places.forEach((place, index) => {
    if (place.kind !== "register") return;
    if (index < values.length) visit(values[index]!);
    written.add(place.register);
  });
  if (written.size === 0) return missed;
  // The other stores come after all of those writes, and read their operands only then.
  values.filter((_, index) => places[index]?.kind !== "register").forEach(visit);
  for (const place of places) {
    if ("table" in place) read(place.table);
    if (place.kind === "index") read(place.key);
  }
  return missed;
}

export function emitCompoundAssignment(builder: Builder, node: CompoundAssignment): void {
  const { frame } = builder;
  const place = preparePlace(builder, node.target);
  const register = place.kind === "register" ? place.register : frame.reserve(1, node);
  if (node.operator === "..") {
    const operands = concatenationOperands(node.value);
    const first = frame.reserve(1 + operands.length, node);
    emitLoad(builder, place, first);
    operands.forEach((operand, index) => emitOnTop(builder, operand, first + 1 + index));
    builder.code.emit(Op.Concat, register, first, first + operands.length);
  } else {
    if (place.kind !== "register") emitLoad(builder, place, register);
    emitArithmeticInPlace(builder, node.operator, register, node.value);
  }
  if (place.kind !== "register") emitStore(builder, place, register);
}

/** Unlike an assignment, this makes the closure before it evaluates the place. */
export function emitFunctionDeclaration(builder: Builder, node: FunctionDeclaration): void {
  const local = builder.registerOf(node.target);
  const register = local ?? builder.frame.reserve(1, node);
  emitInto(builder, node.value, register);
  if (local === undefined) emitStore(builder, preparePlace(builder, node.target), register);
}
