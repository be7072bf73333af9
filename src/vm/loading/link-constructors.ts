// `Person { name = n }` compiles as any call with a table does. The loader finds the tables that are
// made only to be such an argument, so that `interp/records.ts` can build the record in their place.
//
// Operand C of the NEWTABLE or DUPTABLE becomes the distance to the first SETTABLEKS that fills it;
// that one's the distance to the next; and the last one's the distance to the CALL.

import type { Address } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";
import { type Instruction, Op, OPERAND_LISTS, registerPair } from "../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";

/** What operand C holds. */
const MAX_DISTANCE = 0xffff;
/** Operand B of a CALL is one more than the count. */
const ONE_ARGUMENT = 2;

/** Is shown each instruction of a proto in turn, once its record has been written. */
export class ConstructorLinker {
  readonly #heap: Heap;
  readonly #records: Address;
  /** By register, the pcs that have made and filled a table which nothing else has used yet. */
  readonly #unused = new Map<number, number[]>();

  constructor(heap: Heap, records: Address) {
    this.#heap = heap;
    this.#records = records;
  }

  visit(instruction: Instruction): void {
    const { op, pc, a, b } = instruction;
    if (op === Op.SetField) {
      this.#unused.get(b)?.push(pc);
      this.#unused.delete(b + 1);
      this.#use(a);
    } else if (this.#unused.size > 0) {
      const isCall = op === Op.Call || op === Op.CallWithFeedback;
      const steps = isCall && b === ONE_ARGUMENT && this.#unused.get(a + 1);
      if (steps) this.#link([...steps, pc]);
      this.#useOperands(instruction);
    }
    if (op === Op.NewTable || op === Op.CopyTable) this.#unused.set(a, [pc]);
  }

  #useOperands(instruction: Instruction): void {
    for (const { field, role } of OPERAND_LISTS[instruction.op]!) {
      const value = instruction[field];
      if (role === "register" || role === "captured") this.#use(value);
      else if (role === "registerPair") for (const each of registerPair(value)) this.#use(each);
    }
  }

  /** The register may hold a table, or the function that the table above it was meant for. */
  #use(register: number): void {
    this.#unused.delete(register);
    this.#unused.delete(register + 1);
  }

  #link(pcs: readonly number[]): void {
    if (pcs.at(-1)! - pcs[0]! > MAX_DISTANCE) return;
    for (let step = 0; step < pcs.length - 1; step++) {
      const record = this.#records + pcs[step]! * SIZE_OF.Instruction;
      this.#heap.set(Layout.Instruction.c, record, pcs[step + 1]! - pcs[step]!);
    }
  }
}
