import { FIRST_TRAP_FORM, Op, TRAP_FORM_COUNT } from "../../abi/op";
import { HeapObject } from "./object";
import { Shape } from "./shape";
import { LuauString } from "./string";
import { Value } from "./value";

export const INSTRUCTION_SIZE: usize = 16;

/** An opcode is its own first form. Any other gets its entry when an instruction takes it. */
export const OPCODES_BY_FORM = memory.data(256);

export function initializeForms(): void {
  for (let op: usize = 0; op < 256; op++) store<u8>(OPCODES_BY_FORM + op, op);
}

/**
 * A word of bytecode as the loader widens it: operands are ready to use, and there is room for
 * feedback. An AUX word takes a place too, so positions match the file's.
 */
@unmanaged
export class Instruction {
  /** What the interpreter dispatches on: the opcode, or a `Form` of it. */
  form: u8;
  /** Bits from `feedback.ts`. */
  seen: u8;
  /** Registers and upvalues are byte offsets; other operands are as in the file. */
  a: u16;
  b: u16;
  c: u16;
  /**
   * A jump's distance in bytes from this instruction, or else the D or AUX operand. For an access by
   * constant key, the node in which it last found the key in a dictionary.
   */
  operand: i32;
  /** What the instruction refers to. The accessors below say for which opcodes. */
  reference: usize;

  @inline get address(): usize {
    return changetype<usize>(this);
  }
  @inline get op(): Op {
    return load<u8>(OPCODES_BY_FORM + usize(this.form));
  }
  /** See `interp/traps.ts`. */
  @inline get isTrapped(): bool {
    return u32(i32(this.form) - FIRST_TRAP_FORM) < u32(TRAP_FORM_COUNT);
  }
  /** Gives the instruction another form of its opcode, unless it has a trap. */
  @inline quicken(form: i32): void {
    store<u8>(OPCODES_BY_FORM + usize(form), this.op);
    this.form = select<u8>(this.form, u8(form), this.isTrapped);
  }
  @inline plus(count: i32): Instruction {
    return changetype<Instruction>(this.address + usize(count) * INSTRUCTION_SIZE);
  }
  @inline get target(): Instruction {
    return changetype<Instruction>(this.address + usize(this.operand));
  }
  /** For LOADN, in place of the last two fields. */
  @inline get number(): f64 {
    return load<f64>(this.address, offsetof<Instruction>("operand"));
  }
  @inline setNumber(value: f64): void {
    store<f64>(this.address, value, offsetof<Instruction>("operand"));
  }
  @inline countHit(): void {
    changetype<CoverageSite>(this).hits++;
  }
  /** For an opcode with a constant operand. */
  @inline get constant(): Value {
    return changetype<Value>(this.reference);
  }
  /** For a back edge: the table index of the compiled loop, or zero. */
  @inline get loopEntry(): u32 {
    return u32(this.reference);
  }
  /** For an access by constant key. */
  @inline get key(): LuauString {
    return this.constant.string;
  }
  @inline get fieldCache(): FieldCache {
    return changetype<FieldCache>(this.plus(1));
  }
}

/** The `OperandKind` of each operand of an opcode. */
@unmanaged
export class OperandKinds {
  a: u8;
  b: u8;
  c: u8;
  d: u8;
  e: u8;
  aux: u8;
}

/** By opcode. The build fills it in from `decoder/opcodes.ts`. */
export const OPERAND_KINDS = memory.data(256 * offsetof<OperandKinds>());

/**
 * The inline cache of an access by constant key, in the place of its AUX word. It holds only shapes that the
 * instruction has observed, which keeps them alive.
 */
@unmanaged
export class FieldCache {
  shape: Shape | null;
  offset: i32;
  /**
   * Null if `shape` has the field. For a write, the shape that adds it. For a method, the shape of the
   * `__index` table or shape table that has it; `shape` is then null unless the receiver is a table.
   */
  other: Shape | null;
  observations: Observation | null;
}

/** A CALL, whose last two words record what it has called. Others with no AUX word keep a list there too,
 * and FORGLOOP has its generators in its AUX word. */
@unmanaged
export class CallSite {
  operands: u64;
  observations: Observation | null;
  /** Null reads as an observation of nothing, since memory near zero holds zeros. */
  latest: Observation;
}

/** A COVERAGE. The interpreter counts in its last two words, and compiled code in its unused operands. */
@unmanaged
export class CoverageSite {
  operands: u64;
  hits: u64;
}

/** A shape or a call target that an instruction has met. */
@unmanaged
export class Observation {
  subject: HeapObject;
  /** For a shape, the `__index` links between it and the receiver; else a `Role`. */
  depth: i32;
  /** For a call target, how often it was called. */
  count: u32;
  /** The instruction's other observations. */
  next: Observation | null;
  /** All the proto's observations, for the collector. */
  nextInProto: Observation | null;
}
