import type { Address } from "../../bridge/core.ts";
import { GRANULE } from "../../abi/limits.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import type { Machine } from "../machine.ts";
import { decodeRange } from "./strings.ts";

/** Only shorter strings are remembered. */
export const LONG_STRING = 64;
const ENTRIES = 128;
const LENGTH = Layout.LuauString.length.offset;

/** Decodes a VM's strings, and remembers the latest, since data repeats its names and its kinds. */
export class Texts {
  readonly #machine: Machine;
  /** An address, and then its text. */
  readonly #entries: (Address | string)[] = [];
  #epoch = -1;

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  of(string: Address): string {
    const { heap, epoch } = this.#machine;
    if (epoch !== this.#epoch) {
      this.#entries.length = 2 * ENTRIES;
      this.#entries.fill(0);
      this.#epoch = epoch;
    }
    const entries = this.#entries;
    const index = 2 * ((string / GRANULE) & (ENTRIES - 1));
    if (entries[index] === string) return entries[index + 1] as string;

    const length = heap.view.getInt32(string + LENGTH, true);
    const text = decodeRange(heap.bytes, string + SIZE_OF.LuauString, length);
    if (length < LONG_STRING) {
      entries[index] = string;
      entries[index + 1] = text;
    }
    return text;
  }
}
