import type { Op } from "../../decoder/index.ts";
import { withC, withD, wordABC } from "./words.ts";

/** A place in the code. Jumps may name it before `Assembler.place` says where it is. */
export class Label {
  pc = -1;
  isUsed = false;
}

export interface Jump {
  readonly pc: number;
  readonly label: Label;
}

/** The code of one function as it is written. Jumps get their distances later, from `link`. */
export class Assembler {
  readonly words: number[] = [];
  /** For each word, the offset in the source that it is attributed to. */
  readonly positions: number[] = [];
  /** In order of `pc`. */
  readonly jumps: Jump[] = [];
  /**
   * The position of whatever is emitted next. It stays until it is set again, so an operator is
   * attributed to its last operand that needed code. Error messages give that line.
   */
  position = 0;

  get pc(): number {
    return this.words.length;
  }

  emit(op: Op, a = 0, b = 0, c = 0): void {
    this.emitWord(wordABC(op, a, b, c));
  }

  emitD(op: Op, a: number, d: number): void {
    this.emitWord(withD(wordABC(op, a, 0, 0), d));
  }

  /** Also for the second word of an instruction that has one. */
  emitWord(word: number): void {
    this.words.push(word);
    this.positions.push(this.position);
  }

  emitJump(op: Op, a: number, label: Label): void {
    label.isUsed = true;
    this.jumps.push({ pc: this.pc, label });
    this.emit(op, a);
  }

  place(label: Label = new Label()): Label {
    label.pc = this.pc;
    return label;
  }

  /** Points the fast call at `pc` to the instruction that is emitted next. */
  skipToHere(pc: number): void {
    this.words[pc] = withC(this.words[pc]!, this.pc - pc - 1);
  }

  /** Takes back the last instruction if it is a jump to `label`. */
  dropJumpTo(label: Label): void {
    const last = this.jumps.at(-1);
    if (last?.label !== label || last.pc !== this.pc - 1) return;
    this.jumps.pop();
    this.words.pop();
    this.positions.pop();
  }
}
