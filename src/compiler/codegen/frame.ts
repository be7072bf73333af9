import { Op } from "../../decoder/index.ts";
import type { Assembler } from "../bytecode/assembler.ts";
import { MAX_LOCALS, MAX_REGISTERS, MAX_UPVALUES } from "../limits.ts";
import type { Source } from "../syntax/source.ts";
import type { Span, Variable } from "../syntax/tree.ts";

export interface Lifetime {
  readonly variable: Variable;
  readonly register: number;
  startPc: number;
  endPc: number;
}

/** One function's registers, which are used as a stack, and the variables in them. */
export class Frame {
  /** The first free register. Whoever reserves registers frees them by putting this back. */
  top = 0;
  size = 0;
  readonly upvalues: Variable[] = [];
  /** The variables that have gone out of scope, for debug information. */
  readonly finished: Lifetime[] = [];
  private readonly live: Lifetime[] = [];
  private readonly registers = new Map<Variable, number>();
  private readonly source: Source;
  private readonly code: Assembler;
  private readonly sharedVariables: Set<Variable>;

  constructor(source: Source, code: Assembler, sharedVariables: Set<Variable>) {
    this.source = source;
    this.code = code;
    this.sharedVariables = sharedVariables;
  }

  /** Returns the first of `count` fresh registers. */
  reserve(count: number, purpose: Span): number {
    const first = this.top;
    if (first + count > MAX_REGISTERS) {
      throw this.outOf("registers", `${count} registers`, MAX_REGISTERS, purpose);
    }
    this.top += count;
    this.size = Math.max(this.size, this.top);
    return first;
  }

  declare(variable: Variable, register: number): Lifetime {
    if (this.live.length >= MAX_LOCALS) {
      throw this.outOf("local registers", variable.name, MAX_LOCALS, variable);
    }
    const lifetime = { variable, register, startPc: this.code.pc, endPc: this.code.pc };
    this.live.push(lifetime);
    this.registers.set(variable, register);
    return lifetime;
  }

  /** Undefined for a constant, an export and a variable of another function. */
  registerOf(variable: Variable): number | undefined {
    return this.registers.get(variable);
  }

  /** Stands for the variables that are declared from now on. */
  get mark(): number {
    return this.live.length;
  }

  /** The lowest register that a closure shares, of the variables since `mark`. */
  firstShared(mark: number): number | undefined {
    // Shared variables never borrow another's register, so theirs ascend.
    for (let index = mark; index < this.live.length; index++) {
      const { variable, register } = this.live[index]!;
      if (this.isShared(variable)) return register;
    }
    return undefined;
  }

  isSharedRegister(register: number): boolean {
    return this.live.some((local) => local.register === register && this.isShared(local.variable));
  }

  /** Emits what has to run whenever control leaves the scope of the variables since `mark`. */
  emitClose(mark: number): void {
    const register = this.firstShared(mark);
    if (register !== undefined) this.code.emit(Op.CloseUpvalues, register);
  }

  /** Ends the scope of the variables since `mark`. Their registers stay reserved. */
  forget(mark: number): void {
    if (mark === this.live.length) return;
    for (const lifetime of this.live.splice(mark)) {
      lifetime.endPc = this.code.pc;
      this.registers.delete(lifetime.variable);
      this.finished.push(lifetime);
    }
  }

  upvalueOf(variable: Variable): number {
    const index = this.upvalues.indexOf(variable);
    if (index >= 0) return index;
    if (this.upvalues.length >= MAX_UPVALUES) {
      throw this.outOf("upvalue registers", variable.name, MAX_UPVALUES, variable);
    }
    if (variable.isReassigned) this.sharedVariables.add(variable);
    return this.upvalues.push(variable) - 1;
  }

  private isShared(variable: Variable): boolean {
    return variable.isReassigned && this.sharedVariables.has(variable);
  }

  private outOf(resource: string, wanted: string, limit: number, { start }: Span): Error {
    const message = `Out of ${resource} when trying to allocate ${wanted}: exceeded limit ${limit}`;
    return this.source.error("compile", start, message);
  }
}
