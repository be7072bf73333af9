// Whatever a VM keeps outside its memory, and has to go back with it, says so with `Machine.track`.

export interface Rewindable<Saved = unknown> {
  /** What it gives is never changed, and must not lead back to the VM: others are restored from it. */
  save(): Saved;
  restore(saved: Saved): void;
}

/** A map that is saved and restored at no cost, since it is copied only when it next changes. */
export class RewindableMap<Key, Value> implements Rewindable<Map<Key, Value>> {
  #entries = new Map<Key, Value>();
  #isShared = false;

  get size(): number {
    return this.#entries.size;
  }

  has(key: Key): boolean {
    return this.#entries.has(key);
  }

  get(key: Key): Value | undefined {
    return this.#entries.get(key);
  }

  values(): Iterable<Value> {
    return this.#entries.values();
  }

  set(key: Key, value: Value): void {
    if (this.has(key) && this.get(key) === value) return;
    this.#own().set(key, value);
  }

  delete(key: Key): void {
    if (this.has(key)) this.#own().delete(key);
  }

  keepOnly(keys: readonly Key[]): void {
    const kept = keys.filter((key) => this.has(key));
    this.#entries = new Map(kept.map((key) => [key, this.get(key)!]));
    this.#isShared = false;
  }

  save(): Map<Key, Value> {
    this.#isShared = true;
    return this.#entries;
  }

  restore(saved: Map<Key, Value>): void {
    this.#isShared = true;
    this.#entries = saved;
  }

  #own(): Map<Key, Value> {
    if (this.#isShared) this.#entries = new Map(this.#entries);
    this.#isShared = false;
    return this.#entries;
  }
}
