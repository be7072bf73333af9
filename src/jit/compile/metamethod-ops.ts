import { Metamethod } from "../../abi/tags.ts";
import { Op } from "../../decoder/index.ts";
import { ARITHMETIC } from "./arithmetic-ops.ts";

const { Index, NewIndex, NameCall, Call, Iterate, Length, Concat, Equal, Less, LessEqual } =
  Metamethod;

const OTHERS: Partial<Record<Op, readonly Metamethod[]>> = {
  [Op.GetField]: [Index],
  [Op.GetGlobal]: [Index],
  [Op.GetTable]: [Index],
  [Op.GetElement]: [Index],
  [Op.NameCall]: [NameCall, Index],
  [Op.SetField]: [NewIndex],
  [Op.SetGlobal]: [NewIndex],
  [Op.SetTable]: [NewIndex],
  [Op.SetElement]: [NewIndex],
  [Op.Call]: [Call],
  [Op.CallWithFeedback]: [Call],
  [Op.ForEachPrepare]: [Iterate],
  [Op.Length]: [Length],
  [Op.Concat]: [Concat],
  [Op.JumpIfEqual]: [Equal],
  [Op.JumpIfNotEqual]: [Equal],
  [Op.JumpIfLess]: [Less],
  [Op.JumpIfNotLess]: [Less],
  [Op.JumpIfLessEqual]: [LessEqual, Less],
  [Op.JumpIfNotLessEqual]: [LessEqual, Less],
};

/** The metamethods that an opcode may call, in the order that it looks for them. */
export function eventsOf(op: Op): readonly Metamethod[] | undefined {
  return OTHERS[op] ?? (op in ARITHMETIC ? [ARITHMETIC[op]![0]] : undefined);
}
