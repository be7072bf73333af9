import { Op } from "../../../abi/op";
import { compileError } from "../source";
import { List, NONE } from "../support/list";
import { Span } from "../syntax/span";
import { withC, withD, wordABC } from "./words";

/** A place in the code. Jumps may name it before `Assembler.place` says where it is. */
@unmanaged
export class Label {
  pc: i32 = NONE;
  isUsed: bool = false;
}

@unmanaged
export class Jump {
  constructor(
    readonly pc: i32,
    readonly label: Label,
  ) {}
}

/** The code of one function as it is written. Jumps get their distances later, from `link`. */
@unmanaged
export class Assembler {
  words: List<i32> = new List<i32>();
  /** For each word, the offset in the source that it is attributed to. */
  positions: List<i32> = new List<i32>();
  /** In order of `pc`. */
  readonly jumps: List<Jump> = new List<Jump>();
  /**
   * The position of whatever is emitted next. It stays until it is set again, so an operator is
   * attributed to its last operand that needed code. Error messages give that line.
   */
  position: i32 = 0;
  /** The line of the last counter, until other code may jump in. */
  countedLine: i32 = NONE;

  get pc(): i32 {
    return this.words.length;
  }

  /** Makes room for the next function. */
  clear(): void {
    this.words.length = 0;
    this.positions.length = 0;
    this.jumps.length = 0;
    this.position = 0;
  }

  /** Attributes the code that follows to the line where `node` starts. */
  at(node: Span): void {
    this.position = node.start;
  }

  emit(op: Op, a: i32 = 0, b: i32 = 0, c: i32 = 0): void {
    this.emitWord(wordABC(op, a, b, c));
  }

  emitD(op: Op, a: i32, d: i32): void {
    this.emitWord(withD(wordABC(op, a, 0, 0), d));
  }

  /** Also for the second word of an instruction that has one. */
  emitWord(word: i32): void {
    this.words.push(word);
    this.positions.push(this.position);
  }

  emitMoveIfNeeded(to: i32, from: i32): void {
    if (to != from) this.emit(Op.Move, to, from);
  }

  emitJump(op: Op, a: i32, label: Label): void {
    label.isUsed = true;
    this.jumps.push(new Jump(this.pc, label));
    this.emit(op, a);
  }

  place(label: Label): Label {
    label.pc = this.pc;
    this.countedLine = NONE;
    return label;
  }

  /** Points the fast call at `pc` to the instruction that is emitted next. */
  skipToHere(pc: i32): void {
    this.words.set(pc, withC(this.words.at(pc), this.pc - pc - 1));
  }

  /** Takes back the last instruction if it is a jump to `label`. */
  dropJumpTo(label: Label): void {
    const jumps = this.jumps;
    if (jumps.length == 0 || jumps.last.label != label || jumps.last.pc != this.pc - 1) return;
    jumps.pop();
    this.words.pop();
    this.positions.pop();
  }
}

/** Does not return. */
export function failTooMuch(what: string, position: i32): void {
  compileError(`Exceeded ${what} limit; simplify the code to compile`, position);
}
