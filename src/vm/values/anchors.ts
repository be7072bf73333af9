import type { Address } from "../../bridge/core.ts";
import { ADDRESS_OF, Layout } from "../../generated/layout.ts";
import { Tag } from "../../abi/tags.ts";
import type { Machine } from "../machine.ts";
import type { Rewindable } from "../rewinding.ts";
import type { Session } from "../runtime.ts";

/**
 * A place in the table of anchors. Snapshots list the leases that were running, so a handle is good in
 * just those states of a VM, and of its forks, that have its lease.
 */
interface Lease {
  readonly id: number;
  /** The anchors that rely on it: the first, and those that forks have inherited. */
  holders: number;
}

/** By id. */
type Leases = (Lease | undefined)[];

/** For what every VM has at one address, and keeps alive by itself. */
const PERMANENT: Lease = { id: 0, holders: Infinity };

/** The only way from a handle to its VM, so that a disposed VM's memory is not kept by its handles. */
export class Link {
  session: Session | undefined = undefined;
  leases: Leases = [PERMANENT];
  /** Why there is no session any more. */
  ending: () => Error = () => new Error("the VM has been disposed");

  get open(): Session {
    if (this.session) return this.session;
    throw this.ending();
  }
}

/** Keeps an object alive until it is released, or until JavaScript collects the anchor. */
export class Anchor {
  readonly link: Link;
  readonly tag: Tag;
  /** Objects never move. */
  readonly object: Address;
  /** Undefined once it has been released. */
  lease: Lease | undefined;

  constructor(link: Link, tag: Tag, object: Address, lease = PERMANENT) {
    this.link = link;
    this.tag = tag;
    this.object = object;
    this.lease = lease;
  }

  get isHeld(): boolean {
    return this.isHeldIn(this.link);
  }

  /** The object, if it is still anchored. */
  get address(): Address {
    if (this.isHeld) return this.object;
    if (!this.lease) throw new Error("the handle has been disposed");
    throw new Error("the handle is newer than the snapshot that the VM has been restored to");
  }

  isHeldIn({ leases }: Link): boolean {
    const { lease } = this;
    return lease !== undefined && leases[lease.id] === lease;
  }

  release(): void {
    if (this.lease) this.link.session?.anchors.release(this, this.lease);
    this.lease = undefined;
  }
}

/** The table through which the host's handles keep objects alive. */
export class Anchors implements Rewindable<Readonly<Leases>> {
  readonly #machine: Machine;
  readonly #link: Link;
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
    this.#link = link;
    this.#table = machine.core.newTable(0, 0) >>> 0;
    machine.setField(machine.heap.state(Layout.State.registry), "anchors", Tag.Table, this.#table);
    this.#forgotten = new FinalizationRegistry((lease) => this.#giveUp(lease));
  }

  /** `value` is the address of a value that is an object. */
  add(value: Address): Anchor {
    const { core, heap } = this.#machine;
    const { leases } = this.#link;
    const id = this.#freeIds.at(-1) ?? leases.length;
    core.rawSetElement(this.#table, id, value);
    this.#freeIds.pop();
    this.#saved = undefined;
    return this.#hold(heap.tagOf(value), heap.objectOf(value), (leases[id] = { id, holders: 0 }));
  }

  /** This VM's anchor for another's, if it has been restored from a snapshot that had that one. */
  inherit(anchor: Anchor): Anchor | undefined {
    return anchor.isHeldIn(this.#link)
      ? this.#hold(anchor.tag, anchor.object, anchor.lease!)
      : undefined;
  }

  release(anchor: Anchor, lease: Lease): void {
    if (!this.#young.delete(anchor)) this.#forgotten.unregister(anchor);
    this.#giveUp(lease);
  }

  save(): Readonly<Leases> {
    return (this.#saved ??= this.#link.leases.slice());
  }

  restore(saved: Readonly<Leases>): void {
    if (saved === this.#saved) return;
    this.#link.leases = saved.slice();
    this.#saved = saved;
    this.#freeIds = [];
    saved.forEach((lease, id) => {
      if (!lease) this.#freeIds.push(id);
      else if (lease.holders === 0) this.#free(id);
    });
  }

  #hold(tag: Tag, object: Address, lease: Lease): Anchor {
    const anchor = new Anchor(this.#link, tag, object, lease);
    lease.holders++;
    this.#young.add(anchor);
    if (!this.#isRegistrationDue) queueMicrotask(() => this.#registerYoung());
    this.#isRegistrationDue = true;
    return anchor;
  }

  #giveUp(lease: Lease): void {
    const { session, leases } = this.#link;
    if (--lease.holders === 0 && session && leases[lease.id] === lease) this.#free(lease.id);
  }

  #free(id: number): void {
    this.#machine.core.rawSetElement(this.#table, id, ADDRESS_OF.ABSENT);
    this.#link.leases[id] = this.#saved = undefined;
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
