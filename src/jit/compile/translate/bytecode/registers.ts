// Which registers each instruction reads and writes. A set of registers is kept as words of 32, so these
// answer for one word at a time.

import { CaptureKind, Op, OPCODES, type Instruction } from "../../../../decoder/index.ts";
import { LOOP_CONTROL_REGISTERS } from "../../../../abi/tags.ts";

export const REGISTERS_PER_WORD = 32;
/** As a count: all the registers from some first one up. */
const ALL = 1 << 16;

export function variableCountOf(loop: Instruction): number {
  return loop.aux & 0xff;
}

/** Of `count` registers from `first` up, the bits of those in the word. */
export function rangeIn(word: number, first: number, count: number): number {
  const start = first - word * REGISTERS_PER_WORD;
  const end = start + count;
  if (count <= 0 || end <= 0 || start >= REGISTERS_PER_WORD) return 0;
  return (start <= 0 ? -1 : -1 << start) & (end >= REGISTERS_PER_WORD ? -1 : ~(-1 << end));
}

/** Whether operand A, if it is a register, is one that the instruction reads rather than writes. */
function readsA(op: Op): boolean {
  return (
    op === Op.SetGlobal ||
    op === Op.SetUpvalue ||
    op === Op.SetTable ||
    op === Op.SetField ||
    op === Op.SetElement ||
    OPCODES[op].d === "jump"
  );
}

/** `openResults` is where the last multiple result began; the values from there on are not counted. */
export function readsIn(
  word: number,
  { op, a, b, c, aux }: Instruction,
  openResults: number,
): number {
  switch (op) {
    case Op.Call:
    case Op.CallWithFeedback:
      return rangeIn(word, a, b === 0 ? Math.max(openResults - a, 1) : b);
    case Op.Return:
      return rangeIn(word, a, b === 0 ? openResults - a : b - 1);
    case Op.SetList:
      return rangeIn(word, a, 1) | rangeIn(word, b, c === 0 ? openResults - b : c - 1);
    case Op.GetVarargs:
    case Op.CloseUpvalues:
      return 0;
    case Op.NameCall:
      return rangeIn(word, b, 1);
    case Op.Concat:
      return rangeIn(word, b, c - b + 1);
    case Op.Capture:
      return a === CaptureKind.Upvalue ? 0 : rangeIn(word, b, 1);
    case Op.ForNumberPrepare:
    case Op.ForNumberLoop:
    case Op.ForEachPrepare:
    case Op.ForEachPreparePairs:
    case Op.ForEachPrepareIpairs:
    case Op.ForEachLoop:
      return rangeIn(word, a, LOOP_CONTROL_REGISTERS);
  }
  const roles = OPCODES[op];
  let reads = roles.a === "register" && readsA(op) ? rangeIn(word, a, 1) : 0;
  if (roles.b === "register") reads |= rangeIn(word, b, 1);
  if (roles.c === "register") reads |= rangeIn(word, c, 1);
  if (roles.aux === "register" || roles.aux === "registerPair")
    reads |= rangeIn(word, aux & 0xff, 1);
  if (roles.aux === "registerPair") reads |= rangeIn(word, (aux >> 8) & 0xff, 1);
  return reads;
}

/** Those that it writes on every path. */
export function writesIn(word: number, { op, a, b, c }: Instruction): number {
  switch (op) {
    case Op.Call:
    case Op.CallWithFeedback:
    case Op.ForEachPrepare:
    case Op.ForEachPreparePairs:
    case Op.ForEachPrepareIpairs:
      return rangeIn(word, a, ALL);
    case Op.Return:
    case Op.SetList:
    case Op.Capture:
    case Op.CloseUpvalues:
      return 0;
    case Op.GetVarargs:
      return rangeIn(word, a, b === 0 ? ALL : b - 1);
    case Op.NameCall:
      return rangeIn(word, a, 2);
    case Op.Concat:
      return rangeIn(word, a, 1) | rangeIn(word, b, c - b + 1);
    case Op.ForNumberPrepare:
      return rangeIn(word, a, LOOP_CONTROL_REGISTERS);
    case Op.ForNumberLoop:
      return rangeIn(word, a + 2, 1);
    case Op.ForEachLoop:
      return rangeIn(word, a + LOOP_CONTROL_REGISTERS - 1, ALL);
    default:
      return OPCODES[op].a === "register" && !readsA(op) ? rangeIn(word, a, 1) : 0;
  }
}

export function wordOf(register: number): number {
  return (register / REGISTERS_PER_WORD) | 0;
}

/** `bits` is the word that has the register. */
export function hasBit(bits: number, register: number): boolean {
  return ((bits >>> (register % REGISTERS_PER_WORD)) & 1) !== 0;
}

export function writesRegister(instruction: Instruction, register: number): boolean {
  return hasBit(writesIn(wordOf(register), instruction), register);
}
