import { Op } from "../../../abi/op";
import { MAX_JUMP_DISTANCE } from "../../limits";
import { List } from "../support/list";
import { Assembler, failTooMuch, Jump } from "./assembler";
import { fitsD, MAX_D_OPERAND, opcodeOf, withD, wordE } from "./words";

/** JUMP and JUMPX. */
const RELAY_WORDS = 2;
/** At worst every word is a jump that gains a relay, so a jump this short still fits afterwards. */
const SAFE_DISTANCE = MAX_D_OPERAND / (1 + RELAY_WORDS);

/** Fills in the distance of every jump. If words had to move, returns the new pc for each old one. */
export function link(code: Assembler, shouldThread: bool): List<i32> | null {
  const jumps = code.jumps;
  for (let index = 0; index < jumps.length; index++) {
    if (!fitsD(lengthOf(jumps.at(index)))) return relay(code);
  }
  for (let index = 0; index < jumps.length; index++) {
    aim(code.words, jumps.at(index).pc, jumps.at(index).label.pc);
  }
  if (shouldThread) threadJumps(code.words, jumps);
  return null;
}

function distance(from: i32, to: i32): i32 {
  return to - from - 1;
}

function lengthOf(jump: Jump): i32 {
  return distance(jump.pc, jump.label.pc);
}

function aim(words: List<i32>, pc: i32, target: i32): void {
  words.set(pc, withD(words.at(pc), distance(pc, target)));
}

/** A jump to a JUMP goes straight to where that leads, and a JUMP to a RETURN becomes it. */
function threadJumps(words: List<i32>, jumps: List<Jump>): void {
  // Every JUMP goes forward, so going backward finds each one's destination already settled.
  for (let index = jumps.length - 1; index >= 0; index--) {
    const jump = jumps.at(index);
    if (opcodeOf(words.at(jump.pc)) == Op.Jump) jump.label.pc = destinationOf(jump, words, jumps);
  }
  for (let index = 0; index < jumps.length; index++) {
    const jump = jumps.at(index);
    const target = destinationOf(jump, words, jumps);
    if (fitsD(distance(jump.pc, target))) aim(words, jump.pc, target);
  }
  for (let index = 0; index < jumps.length; index++) {
    const jump = jumps.at(index);
    if (opcodeOf(words.at(jump.pc)) != Op.Jump || jump.label.pc == words.length) continue;
    const landing = words.at(jump.label.pc);
    if (opcodeOf(landing) == Op.Return) words.set(jump.pc, landing);
  }
}

/** Where the jump lands or, if a JUMP is there, where that one does. */
function destinationOf(jump: Jump, words: List<i32>, jumps: List<Jump>): i32 {
  const target = jump.label.pc;
  if (target == words.length || opcodeOf(words.at(target)) != Op.Jump) return target;
  let low = 0;
  for (let high = jumps.length - 1; low < high;) {
    const middle = (low + high) >>> 1;
    if (jumps.at(middle).pc < target) low = middle + 1;
    else high = middle;
  }
  return jumps.at(low).label.pc;
}

function isLong(jump: Jump): bool {
  return abs(lengthOf(jump)) > SAFE_DISTANCE;
}

/**
 * Only JUMPX reaches far, and it has no condition. So a long jump is pointed at a JUMPX just
 * before itself, which code that runs into it steps over:
 *
 *     JUMP +1;  JUMPX target;  JUMPIF -2
 */
function relay(code: Assembler): List<i32> {
  const jumps = code.jumps;
  const oldWords = code.words;
  const oldPositions = code.positions;
  const words = new List<i32>();
  const newPcs = new List<i32>();
  code.words = words;
  code.positions = new List<i32>();
  for (let pc = 0, next = 0; pc < oldWords.length; pc++) {
    code.position = oldPositions.at(pc);
    if (next < jumps.length && jumps.at(next).pc == pc && isLong(jumps.at(next++))) {
      code.emitD(Op.Jump, 0, 1);
      code.emit(Op.JumpWide);
    }
    newPcs.push(code.pc);
    code.emitWord(oldWords.at(pc));
  }
  newPcs.push(code.pc);

  for (let index = 0; index < jumps.length; index++) {
    const jump = jumps.at(index);
    const pc = newPcs.at(jump.pc);
    let target = newPcs.at(jump.label.pc);
    if (isLong(jump)) {
      const wideDistance = distance(pc - 1, target);
      if (abs(wideDistance) >= MAX_JUMP_DISTANCE)
        failTooMuch("jump distance", code.positions.at(pc));
      words.set(pc - 1, wordE(Op.JumpWide, wideDistance));
      target = pc - 1;
    }
    aim(words, pc, target);
  }
  return newPcs;
}
