// Estimates what a VM's hot protos and their code take of the host's memory. Under a memory limit the JIT
// stops when that has reached its allowance, and goes on once some has been collected.

import type { Chunk } from "../../decoder/index.ts";
import type { Code } from "../link/code-cache.ts";
import type { LoadedProto } from "../registry.ts";

/** What is decoded or compiled is kept by chunk, and is charged for as long as the VM has the chunk. */
export interface CodeAllowance {
  readonly codeBytesLeft: number;
  chargeCode(chunk: Chunk, bytes: number): void;
}

export const NO_ROOM_FOR_CODE = "the VM has all the code that its memory limit allows";

const PROTO_BYTES = 2000;
const DECODED_WORD_BYTES = 120;
const MODULE_BYTES = 40_000;
const GUARD_BYTES = 500;
const FEEDBACK_WORD_BYTES = 50;
const INSTANCE_BYTES = 4000;
/** Node 20 gives each instance a copy of the table. */
const SLOT_BYTES = 24;

export class CodeAccount {
  readonly #allowance: CodeAllowance;
  readonly #table: WebAssembly.Table;
  readonly #decoded = new WeakSet<object>();
  /** How many units each instance serves. */
  readonly #instances = new Map<object, number>();

  constructor(allowance: CodeAllowance, table: WebAssembly.Table) {
    this.#allowance = allowance;
    this.#table = table;
  }

  get isSpent(): boolean {
    const instanceBytes = INSTANCE_BYTES + SLOT_BYTES * this.#table.length;
    return this.#instances.size * instanceBytes > this.#allowance.codeBytesLeft;
  }

  noteHot({ proto, load }: LoadedProto): void {
    if (this.#decoded.has(proto)) return;
    this.#decoded.add(proto);
    this.#allowance.chargeCode(load.chunk, PROTO_BYTES + DECODED_WORD_BYTES * proto.code.length);
  }

  /** For code that the VM has had made. Its guards show how large it is, with all that it has inlined. */
  noteCompiled({ load }: LoadedProto, { guards, siblings, relocationTable }: Code): void {
    const words = relocationTable.feedback.reduce((sum, { seen }) => sum + seen.length, 0);
    const own = GUARD_BYTES * guards.length + FEEDBACK_WORD_BYTES * words;
    this.#allowance.chargeCode(load.chunk, own + Math.ceil(MODULE_BYTES / siblings.length));
  }

  /** `instance` is what the placements of one instance share. */
  noteInstalled(instance: object): void {
    this.#instances.set(instance, (this.#instances.get(instance) ?? 0) + 1);
  }

  noteReleased(instance: object): void {
    const left = this.#instances.get(instance)! - 1;
    if (left > 0) this.#instances.set(instance, left);
    else this.#instances.delete(instance);
  }
}
