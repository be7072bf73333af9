// Which registers each instruction reads and writes.

import {
  CaptureKind,
  Op,
  OPCODES,
  registerRange,
  registersFrom,
  type Instruction,
  type RegisterSet,
} from "../../../../decoder/index.ts";
import { LOOP_CONTROL_REGISTERS } from "../../../../abi/tags.ts";

export {
  hasRegister,
  isCall,
  registerRange,
  registersFrom,
  type RegisterSet,
} from "../../../../decoder/index.ts";

export function variableCountOf(loop: Instruction): number {
  return loop.aux & 0xff;
}

/** Instructions whose A is a register that they read. For the rest it is one that they write. */
const READS_A: ReadonlySet<Op> = new Set([
  Op.SetGlobal,
  Op.SetUpvalue,
  Op.SetTable,
  Op.SetField,
  Op.SetElement,
]);

export interface RegisterEffects {
  readonly reads: RegisterSet;
  /** Written on every path. */
  readonly writes: RegisterSet;
}

/** `openResults` is where the last multiple result began; the values from there on are not counted. */
export function registerEffects(instruction: Instruction, openResults: number): RegisterEffects {
  const { op, a, b, c } = instruction;
  const upToTop = (first: number, countPlusOne: number): RegisterSet =>
    registerRange(first, countPlusOne === 0 ? openResults - first : countPlusOne - 1);
  const control = registerRange(a, LOOP_CONTROL_REGISTERS);
  switch (op) {
    case Op.Call:
    case Op.CallWithFeedback:
      return { reads: registerRange(a, 1) | upToTop(a + 1, b), writes: registersFrom(a) };
    case Op.Return:
      return { reads: upToTop(a, b), writes: 0n };
    case Op.SetList:
      return { reads: registerRange(a, 1) | upToTop(b, c), writes: 0n };
    case Op.GetVarargs:
      return { reads: 0n, writes: b === 0 ? registersFrom(a) : registerRange(a, b - 1) };
    case Op.NameCall:
      return { reads: registerRange(b, 1), writes: registerRange(a, 2) };
    case Op.Concat:
      return {
        reads: registerRange(b, c - b + 1),
        writes: registerRange(a, 1) | registerRange(b, c - b + 1),
      };
    case Op.Capture:
      return { reads: a === CaptureKind.Upvalue ? 0n : registerRange(b, 1), writes: 0n };
    case Op.CloseUpvalues:
      return { reads: 0n, writes: 0n };
    case Op.ForNumberPrepare:
      return { reads: control, writes: control };
    case Op.ForEachPrepare:
    case Op.ForEachPreparePairs:
    case Op.ForEachPrepareIpairs:
      return { reads: control, writes: registersFrom(a) };
    case Op.ForNumberLoop:
      return { reads: control, writes: registerRange(a + 2, 1) };
    case Op.ForEachLoop:
      return { reads: control, writes: registersFrom(a + LOOP_CONTROL_REGISTERS - 1) };
    default:
      return effectsByRoles(instruction);
  }
}

function effectsByRoles({ op, a, b, c, aux }: Instruction): RegisterEffects {
  const roles = OPCODES[op];
  let reads = 0n;
  if (roles.b === "register") reads |= registerRange(b, 1);
  if (roles.c === "register") reads |= registerRange(c, 1);
  if (roles.aux === "register" || roles.aux === "registerPair")
    reads |= registerRange(aux & 0xff, 1);
  if (roles.aux === "registerPair") reads |= registerRange((aux >> 8) & 0xff, 1);
  const first = roles.a === "register" ? registerRange(a, 1) : 0n;
  return READS_A.has(op) || roles.d === "jump"
    ? { reads: reads | first, writes: 0n }
    : { reads, writes: first };
}
