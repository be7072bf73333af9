// Puts traps on instructions, for `interp/traps.ts` to report. The JIT leaves alone whatever has one.

import { FIRST_TRAP_FORM, Op } from "../abi/op.ts";
import type { Address } from "../bridge/core.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../generated/layout.ts";
import type { LoadedProto } from "../jit/registry.ts";
import { FIELD_OPS, instructionAt } from "../jit/tiering/read-feedback.ts";
import type { Machine } from "../vm/machine.ts";

/** The pcs that are to have traps. */
export type Plan = ReadonlyMap<LoadedProto, ReadonlySet<number>>;

const FORM = Layout.Instruction.form;

export class Traps {
  readonly #machine: Machine;
  /** The form under each trap, by pc. */
  readonly #covered = new Map<LoadedProto, Map<number, number>>();
  /** The trap of each opcode that has needed one. */
  readonly #forms = new Map<Op, number>();
  #withheld: ReadonlySet<LoadedProto> = new Set();

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  /** Leaves just these. */
  apply(plan: Plan): void {
    this.lift();
    if (plan.size > 0 || this.#withheld.size > 0) this.#withhold(plan.keys());
    for (const [loaded, pcs] of plan)
      this.#covered.set(loaded, new Map(Array.from(pcs, (pc) => [pc, this.#cover(loaded, pc)])));
  }

  /** Keeps one more proto from the JIT, until the next plan. */
  withholdAlso(loaded: LoadedProto): void {
    if (!this.#withheld.has(loaded)) this.#withhold([...this.#withheld, loaded]);
  }

  /** Takes all of them out of the heap. The JIT is not told. */
  lift(): void {
    for (const [loaded, forms] of this.#covered) {
      if (!this.#machine.protos.has(loaded)) continue;
      for (const [pc, form] of forms) this.#uncover(loaded, pc, form);
    }
    this.#covered.clear();
  }

  /** What `reportTrap` returns. It does not matter if the trap has gone. */
  formUnder(loaded: LoadedProto, pc: number): number {
    return this.#covered.get(loaded)?.get(pc) ?? Op.Nop;
  }

  #withhold(protos: Iterable<LoadedProto>): void {
    this.#machine.tiering.withhold((this.#withheld = new Set(protos)));
  }

  #cover(loaded: LoadedProto, pc: number): number {
    const { heap } = this.#machine;
    const instruction = instructionAt(heap, loaded, pc);
    const form = heap.get(FORM, instruction);
    const op = this.#opcodeOf(form);
    if (!this.#forms.has(op)) this.#forms.set(op, FIRST_TRAP_FORM + this.#forms.size);
    const trap = this.#forms.get(op)!;
    heap.bytes[ADDRESS_OF.OPCODES_BY_FORM + trap] = op;
    heap.set(FORM, instruction, trap);
    return form;
  }

  #uncover(loaded: LoadedProto, pc: number, form: number): void {
    const { heap } = this.#machine;
    const instruction = instructionAt(heap, loaded, pc);
    const op = this.#opcodeOf(form);
    if (!FIELD_OPS.has(op)) return heap.set(FORM, instruction, form);
    // A form says what its inline cache means, and the cache has changed without it. So both start afresh.
    const cache: Address = instruction + SIZE_OF.Instruction;
    heap.set(FORM, instruction, op);
    heap.set(Layout.FieldCache.shape, cache, 0);
    heap.set(Layout.FieldCache.other, cache, 0);
  }

  #opcodeOf(form: number): Op {
    return this.#machine.heap.bytes[ADDRESS_OF.OPCODES_BY_FORM + form]!;
  }
}
