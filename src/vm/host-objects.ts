import type { Address } from "../bridge/core.ts";
import type { Heap } from "../bridge/heap.ts";
import { Layout } from "../generated/layout.ts";

/** The JavaScript side of a VM's userdata and host functions, kept for as long as they live. */
export class HostObjects {
  // All by id. Zero is no id, and an address of zero is a free one.
  readonly #payloads: unknown[] = [undefined];
  readonly #originals: (object | undefined)[] = [undefined];
  readonly #addresses: Address[] = [0];
  readonly #freeIds: number[] = [];
  readonly #ids = new Map<object, number>();

  /** `create` makes the heap object that stands for `original`, and whose id leads to `payload`. */
  add(payload: unknown, original: object, create: (id: number) => Address): Address {
    // Creating may fail, so the id is taken only afterwards.
    const id = this.#freeIds.at(-1) ?? this.#addresses.length;
    const address = create(id) >>> 0;
    this.#freeIds.pop();
    this.#payloads[id] = payload;
    this.#originals[id] = original;
    this.#addresses[id] = address;
    this.#ids.set(original, id);
    return address;
  }

  get(id: number): unknown {
    return this.#payloads[id];
  }

  originalOf(id: number): object | undefined {
    return this.#originals[id];
  }

  /** The heap object that stands for `original`. It must be reachable by the next safepoint. */
  find(original: object): Address | undefined {
    const id = this.#ids.get(original);
    return id === undefined ? undefined : this.#addresses[id];
  }

  /** For the moment at which the collector has finished marking. */
  releaseUnmarked(heap: Heap): void {
    const black = heap.state(Layout.State.black);
    this.#addresses.forEach((address, id) => {
      if (address === 0 || heap.get(Layout.HeapObject.color, address) === black) return;
      this.#ids.delete(this.#originals[id]!);
      this.#payloads[id] = this.#originals[id] = undefined;
      this.#addresses[id] = 0;
      this.#freeIds.push(id);
    });
  }
}
