import type { Address } from "../../bridge/core.ts";
import { ADDRESS_OF } from "../../generated/layout.ts";
import type { Tag } from "../../abi/tags.ts";
import type { Machine } from "../machine.ts";
import type { Rewindable } from "../rewinding.ts";
import { Anchor, type Lease, type Leases, type Link } from "./link.ts";

/** The table through which the host's handles keep objects alive. */
export class Anchors implements Rewindable<Readonly<Leases>> {
  readonly link: Link;
  readonly #machine: Machine;
  readonly #table: Address;
  #freeIds: number[] = [];
  /** What `save` gives until something changes. */
  #saved: Readonly<Leases> | undefined = undefined;
  /**
   * Anchors made since the last microtask. No finalizer could have run by now, and most are released
   * before then, so they are spared the cost of being registered.
   */
  readonly #young = new Set<Anchor>();
  #isRegistrationDue = false;
  readonly #forgotten: FinalizationRegistry<Lease>;

  constructor(machine: Machine, link: Link) {
    this.#machine = machine;
    this.link = link;
    this.#table = machine.newRoot("anchors");
    this.#forgotten = new FinalizationRegistry((lease) => this.#giveUp(lease));
  }

  /** `value` is the address of a value that is an object. */
  add(value: Address): Anchor {
    const { core, heap } = this.#machine;
    const { leases } = this.link;
    const id = this.#freeIds.at(-1) ?? leases.length;
    core.rawSetElement(this.#table, id, value);
    this.#freeIds.pop();
    this.#saved = undefined;
    return this.#hold(heap.tagOf(value), heap.objectOf(value), (leases[id] = { id, holders: 0 }));
  }

  /** This VM's anchor for another's, if it has been restored from a snapshot that had that one. */
  inherit(anchor: Anchor): Anchor | undefined {
    return anchor.isHeldIn(this.link)
      ? this.#hold(anchor.tag, anchor.object, anchor.lease!)
      : undefined;
  }

  /** Those that handles have, whose addresses must stay good. */
  objects(): Set<Address> {
    const objects = new Set<Address>();
    this.#machine.forEachEntry(this.#table, (_, value) =>
      objects.add(this.#machine.heap.objectOf(value)),
    );
    return objects;
  }

  release(anchor: Anchor, lease: Lease): void {
    if (!this.#young.delete(anchor)) this.#forgotten.unregister(anchor);
    this.#giveUp(lease);
  }

  /** No handle that there is now works any more, unless a snapshot brings its lease back. */
  releaseAll(): void {
    this.link.leases.forEach((lease, id) => lease && id > 0 && this.#free(id));
  }

  save(): Readonly<Leases> {
    return (this.#saved ??= this.link.leases.slice());
  }

  restore(saved: Readonly<Leases>): void {
    if (saved === this.#saved) return;
    this.link.leases = saved.slice();
    this.#saved = saved;
    this.#freeIds = [];
    saved.forEach((lease, id) => {
      if (!lease) this.#freeIds.push(id);
      else if (lease.holders === 0) this.#free(id);
    });
  }

  #hold(tag: Tag, object: Address, lease: Lease): Anchor {
    const anchor = new Anchor(this.link, tag, object, lease);
    lease.holders++;
    this.#young.add(anchor);
    if (!this.#isRegistrationDue) queueMicrotask(() => this.#registerYoung());
    this.#isRegistrationDue = true;
    return anchor;
  }

  #giveUp(lease: Lease): void {
    const { owner, leases } = this.link;
    if (--lease.holders === 0 && owner && leases[lease.id] === lease) this.#free(lease.id);
  }

  #free(id: number): void {
    this.#machine.core.rawSetElement(this.#table, id, ADDRESS_OF.ABSENT);
    this.link.leases[id] = this.#saved = undefined;
    this.#freeIds.push(id);
  }

  #registerYoung(): void {
    // One that was released after its VM had ended is still here, without a lease.
    for (const anchor of this.#young)
      if (anchor.lease) this.#forgotten.register(anchor, anchor.lease, anchor);
    this.#young.clear();
    this.#isRegistrationDue = false;
  }
}
