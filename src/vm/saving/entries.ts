// What a save has of chunks and sources takes long to write and to verify, and is the same in every save of a game.

import { hexDigest } from "../../digest/index.ts";

const MIN_PRUNING_SIZE = 64;

/**
 * Pairs objects that never change with their bytes, for as long as the objects are in use. So the VMs that restore
 * one chunk share it, with each other and with any that has saved it, and so share its compiled code.
 */
export class Entries<Item extends object> {
  readonly #entries = new WeakMap<Item, { readonly bytes: Uint8Array; readonly key: string }>();
  readonly #items = new Map<string, WeakRef<Item>>();
  #pruningSize = MIN_PRUNING_SIZE;

  /** `context` is the key of whatever else the item is made from. */
  bytesOf(item: Item, context: string, write: () => Uint8Array): Uint8Array {
    if (!this.#entries.has(item)) {
      const bytes = write();
      this.#add(item, bytes, hexDigest(context, "\0", bytes));
    }
    return this.#entries.get(item)!.bytes;
  }

  itemOf(bytes: Uint8Array, context: string, read: () => Item): Item {
    const key = hexDigest(context, "\0", bytes);
    return this.#items.get(key)?.deref() ?? this.#add(read(), bytes.slice(), key);
  }

  keyOf(item: Item | undefined): string {
    return item ? this.#entries.get(item)!.key : "";
  }

  #add(item: Item, bytes: Uint8Array, key: string): Item {
    if (this.#items.size >= this.#pruningSize) {
      for (const [known, reference] of this.#items)
        if (!reference.deref()) this.#items.delete(known);
      this.#pruningSize = MIN_PRUNING_SIZE + 2 * this.#items.size;
    }
    this.#entries.set(item, { bytes, key });
    this.#items.set(key, new WeakRef(item));
    return item;
  }
}
