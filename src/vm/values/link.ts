import type { Address } from "../../bridge/core.ts";
import type { Tag } from "../../abi/tags.ts";
import type { Machine } from "../machine.ts";
import type { CopyPlan } from "./copy-options.ts";

/**
 * A place in the table of anchors. Snapshots list the leases that were running, so a handle is good in
 * just those states of a VM, and of its forks, that have its lease.
 */
export interface Lease {
  readonly id: number;
  /** The anchors that rely on it: the first, and those that forks have inherited. */
  holders: number;
}

/** By id. */
export type Leases = (Lease | undefined)[];

/** For what every VM has at one address, and keeps alive by itself. */
const PERMANENT: Lease = { id: 0, holders: Infinity };

/** What handles can ask of their VM. */
export interface Owner {
  readonly machine: Machine;
  release(anchor: Anchor, lease: Lease): void;
  call(callee: Anchor, args: readonly unknown[]): unknown;
  callAsync(callee: Anchor, args: readonly unknown[]): Promise<unknown>;
  get(object: Anchor, key: unknown): unknown;
  set(object: Anchor, key: unknown, value: unknown): void;
  /** One step of a traversal, which starts at position zero. */
  next(table: Anchor, position: number): { position: number; entry: [unknown, unknown] };
  /** A deep copy of a table or a record. */
  copy(object: Anchor, plan: CopyPlan): unknown;
  /** Anchors an object that is alive. */
  hold(tag: Tag, object: Address): Anchor;
  /** Converts `count` values in the heap. */
  read(first: Address, count: number): unknown[];
  traceback(thread: Anchor): string;
}

/** The only way from a handle to its VM, so that a disposed VM's memory is not kept by its handles. */
export class Link<Vm extends Owner = Owner> {
  owner: Vm | undefined = undefined;
  leases: Leases = [PERMANENT];
  /** Why there is no owner any more. */
  ending: () => Error = () => new Error("the VM has been disposed");

  get open(): Vm {
    if (this.owner) return this.owner;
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
    throw new Error(
      "the handle is newer than the snapshot that the VM has been restored to, or the VM has restored a save since",
    );
  }

  isHeldIn({ leases }: Link): boolean {
    const { lease } = this;
    return lease !== undefined && leases[lease.id] === lease;
  }

  release(): void {
    if (this.lease) this.link.owner?.release(this, this.lease);
    this.lease = undefined;
  }
}
