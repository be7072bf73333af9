import type { Address } from "../bridge/core.ts";
import type { Heap } from "../bridge/heap.ts";
import { Layout } from "../generated/layout.ts";
import type { Rewindable } from "./rewinding.ts";

interface HostObject {
  readonly id: number;
  readonly payload: unknown;
  readonly original: object;
  readonly address: Address;
  readonly isDisowned: boolean;
}

/** Without those that are the VM's own. */
type SavedObjects = readonly (HostObject | undefined)[];

/** The JavaScript side of a VM's userdata and host functions, kept for as long as they live. */
export class HostObjects implements Rewindable<SavedObjects> {
  /** By id. Zero is no id. */
  readonly #objects: (HostObject | undefined)[] = [undefined];
  /** The same objects' payloads, which every call and every use of an instance reads. */
  readonly #payloads: unknown[] = [undefined];
  readonly #byOriginal = new Map<object, HostObject>();
  #freeIds: number[] = [];
  #firstShared = 1;
  /** What `save` gives until something changes. */
  #saved: SavedObjects | undefined = undefined;
  readonly #onAdd: () => void;

  constructor(onAdd: () => void) {
    this.#onAdd = onAdd;
  }

  get count(): number {
    return this.#objects.length - this.#freeIds.length;
  }

  /** `create` makes the heap object that stands for `original`, and whose id leads to `payload`. */
  add(payload: unknown, original: object, create: (id: number) => Address): Address {
    // Creating may fail, so the id is taken only afterwards.
    const id = this.#freeIds.at(-1) ?? this.#objects.length;
    const object = { id, payload, original, address: create(id) >>> 0, isDisowned: false };
    this.#freeIds.pop();
    this.#put(id, object);
    this.#byOriginal.set(original, object);
    this.#saved = undefined;
    this.#onAdd();
    return object.address;
  }

  /**
   * The objects so far are those that every such VM starts with and never frees, such as `require`. Each
   * VM keeps its own through a restore. Later ones are shared with its copies.
   */
  sealOwn(): void {
    this.#firstShared = this.#objects.length;
  }

  get(id: number): unknown {
    return this.#payloads[id];
  }

  originalOf(id: number): object | undefined {
    return this.#objects[id]?.original;
  }

  /** The heap object that stands for `original`. It must be reachable by the next safepoint. */
  find(original: object): Address | undefined {
    return this.#byOriginal.get(original)?.address;
  }

  get originals(): object[] {
    return [...this.#byOriginal.keys()];
  }

  /** The heap object that stands for `original` goes on doing so, but is no longer found by it. */
  disown(original: object): void {
    const object = this.#byOriginal.get(original);
    if (!object) return;
    this.#byOriginal.delete(original);
    this.#objects[object.id] = { ...object, isDisowned: true };
    this.#saved = undefined;
  }

  /** For the moment at which the collector has finished marking. */
  releaseUnmarked(heap: Heap): void {
    const black = heap.state(Layout.State.black);
    this.#objects.forEach((object, id) => {
      if (!object || heap.get(Layout.HeapObject.color, object.address) === black) return;
      this.#forget(object);
      this.#put(id, undefined);
      this.#saved = undefined;
      this.#freeIds.push(id);
    });
  }

  save(): SavedObjects {
    return (this.#saved ??= this.#objects.slice(this.#firstShared));
  }

  restore(saved: SavedObjects): void {
    if (saved === this.#saved) return;
    const objects = this.#objects;
    const first = this.#firstShared;
    for (let id = first; id < objects.length; id++) {
      const object = objects[id];
      if (object && object !== saved[id - first]) this.#forget(object);
    }
    this.#freeIds = [];
    saved.forEach((object, index) => {
      const id = first + index;
      if (!object) this.#freeIds.push(id);
      else if (object !== objects[id] && !object.isDisowned)
        this.#byOriginal.set(object.original, object);
      this.#put(id, object);
    });
    objects.length = this.#payloads.length = first + saved.length;
    this.#saved = saved;
  }

  #forget({ original, isDisowned }: HostObject): void {
    if (!isDisowned) this.#byOriginal.delete(original);
  }

  #put(id: number, object: HostObject | undefined): void {
    this.#objects[id] = object;
    this.#payloads[id] = object?.payload;
  }
}
