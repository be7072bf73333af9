// Why a guard failed, in words for the script's author.

import { Op, OPCODES, readInstruction } from "../../decoder/index.ts";
import { ARITHMETIC } from "../compile/arithmetic-ops.ts";
import { Speculation, type Origin } from "../compile/profile.ts";
import { CALL_OPS, FIELD_OPS } from "./read-feedback.ts";
import type { Placement } from "./units.ts";

const NEVER_RAN = "it reached code that had never run";

export function reasonForExit({ code, protos }: Placement, origin: Origin): string {
  const { proto, pc, speculation } = origin;
  switch (speculation) {
    case Speculation.LoopTypes:
      return "a variable of the loop got a new type";
    case Speculation.LoopRange:
      return "a variable of the loop got a fraction, or grew too large";
    case Speculation.ResultCount:
      return "a call gave another number of results";
    case Speculation.InlineBuiltin:
      return "a library function got a new kind of argument, or was replaced";
    case Speculation.WholeArguments:
      return "a function of bit32 got a fraction";
  }
  const { op } = readInstruction(protos[proto]!.proto.code, pc);
  // These take numbers for granted, so the lack of feedback says nothing.
  if (op in ARITHMETIC) return "arithmetic met a new type, or an unusual number";
  const hadFeedback = code.relocationTable.feedback[proto]!.fingerprint[pc] !== 0;
  const surprise = surpriseAt(op);
  if (surprise === undefined) return `${OPCODES[op].mnemonic} met a new kind of value`;
  return hadFeedback ? surprise : NEVER_RAN;
}

/** For the instructions that leave feedback whenever they run. */
function surpriseAt(op: Op): string | undefined {
  if (op === Op.GetGlobal || op === Op.SetGlobal)
    return "a global got a new type, or the set of globals changed";
  if (FIELD_OPS.has(op)) return "a field access met a new shape of table, or a new type";
  if (CALL_OPS.has(op)) return "a call went to another function, or gave a new type";
  switch (op) {
    case Op.GetTable:
    case Op.SetTable:
    case Op.GetElement:
    case Op.SetElement:
      return "an index met a new kind of key, element or table";
    case Op.ForNumberPrepare:
      return "a loop got a new kind of range";
    case Op.ForEachPrepare:
    case Op.ForEachPreparePairs:
    case Op.ForEachPrepareIpairs:
    case Op.ForEachLoop:
      return "a loop met a new kind of table, element or iterator";
  }
  const isCondition = OPCODES[op].mnemonic.startsWith("JUMP");
  return isCondition ? "a condition went a new way, or met a new type" : undefined;
}
