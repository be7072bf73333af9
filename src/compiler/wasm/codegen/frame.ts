import { Op } from "../../../abi/op";
import { MAX_LOCALS, MAX_REGISTERS, MAX_UPVALUES } from "../../limits";
import { notes } from "../notes";
import { settings } from "../settings";
import { compileError } from "../source";
import { List, NONE } from "../support/list";
import { Value } from "../support/value";
import { Span } from "../syntax/span";
import { Variable } from "../syntax/tree";
import { builder, code } from "./builder";

@unmanaged
export class Lifetime {
  startPc: i32 = code.pc;
  endPc: i32 = 0;
  /** Of a constant that has no register. */
  value: Value | null = null;

  constructor(
    readonly variable: Variable,
    readonly register: i32,
  ) {}
}

/** One function's registers, which are used as a stack, and the variables in them. */
@unmanaged
export class Frame {
  /** The first free register. Whoever reserves registers frees them by putting this back. */
  top: i32 = 0;
  size: i32 = 0;
  readonly upvalues: List<Variable> = new List<Variable>();
  /** The variables that have gone out of scope, if their names are wanted. */
  readonly finished: List<Lifetime> = new List<Lifetime>();
  private readonly live: List<Lifetime> = new List<Lifetime>();
  /** The constants in scope that have been folded away, if notes are being taken. */
  readonly folded: List<Lifetime> = new List<Lifetime>();
  /** Closures are compiled first, so it is known of a variable from the start whether it is shared. */
  private hasShared: bool = false;

  /** Returns the first of `count` fresh registers. */
  reserve(count: i32, purpose: Span): i32 {
    const first = this.top;
    if (first + count > MAX_REGISTERS) {
      failOutOf("registers", `${count} registers`, MAX_REGISTERS, purpose);
    }
    this.top += count;
    this.size = max(this.size, this.top);
    return first;
  }

  bind(variable: Variable, register: i32): Lifetime {
    if (this.live.length >= MAX_LOCALS) {
      failOutOf("local registers", variable.name.toString(), MAX_LOCALS, variable);
    }
    variable.register = register;
    if (variable.isShared) this.hasShared = true;
    this.live.push(new Lifetime(variable, register));
    return this.live.last;
  }

  bindAll(variables: List<Variable>, first: i32): void {
    for (let index = 0; index < variables.length; index++) {
      this.bind(variables.at(index), first + index);
    }
  }

  /** Stands for the variables that are declared from now on. */
  get mark(): i32 {
    return this.live.length;
  }

  /** The lowest register that a closure shares, of the variables since `mark`; or `NONE`. */
  firstShared(mark: i32): i32 {
    if (!this.hasShared) return NONE;
    // Shared variables never borrow another's register, so theirs ascend.
    for (let index = mark; index < this.live.length; index++) {
      const local = this.live.at(index);
      if (local.variable.isShared) return local.register;
    }
    return NONE;
  }

  isSharedRegister(register: i32): bool {
    if (!this.hasShared) return false;
    for (let index = 0; index < this.live.length; index++) {
      const local = this.live.at(index);
      if (local.register == register && local.variable.isShared) return true;
    }
    return false;
  }

  /** Emits what has to run whenever control leaves the scope of the variables since `mark`. */
  emitClose(mark: i32): void {
    const register = this.firstShared(mark);
    if (register != NONE) code.emit(Op.CloseUpvalues, register);
  }

  /** Ends the scope of the variables since `mark`. Their registers stay reserved. */
  forget(mark: i32): void {
    for (let index = mark; index < this.live.length; index++) {
      const local = this.live.at(index);
      local.endPc = code.pc;
      local.variable.register = NONE;
      if (settings.debugLevel >= 2) this.finished.push(local);
      if (notes) notes!.at(builder.proto).locals.push(local);
    }
    this.live.length = mark;
  }

  /** Takes those of the variables that are constants. */
  noteFolded(variables: List<Variable>): void {
    for (let index = 0; index < variables.length; index++) {
      if (!variables.at(index).value) continue;
      this.folded.push(new Lifetime(variables.at(index), NONE));
      this.folded.last.value = variables.at(index).value;
    }
  }

  /** Ends the scope of all but the first `count` of the folded constants. */
  forgetFolded(count: i32): void {
    while (this.folded.length > count) {
      this.folded.last.endPc = code.pc;
      notes!.at(builder.proto).locals.push(this.folded.pop());
    }
  }

  close(mark: i32): void {
    this.emitClose(mark);
    this.forget(mark);
  }

  upvalueOf(variable: Variable): i32 {
    const index = this.upvalues.indexOf(variable);
    if (index != NONE) return index;
    if (this.upvalues.length >= MAX_UPVALUES) {
      failOutOf("upvalue registers", variable.name.toString(), MAX_UPVALUES, variable);
    }
    variable.isShared = variable.isReassigned;
    this.upvalues.push(variable);
    return this.upvalues.length - 1;
  }
}

function failOutOf(resource: string, wanted: string, limit: i32, purpose: Span): void {
  const message = `Out of ${resource} when trying to allocate ${wanted}: exceeded limit ${limit}`;
  compileError(message, purpose.start);
}
