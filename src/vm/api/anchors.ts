import type { Address } from "../../bridge/core.ts";
import { ADDRESS_OF, Layout } from "../../generated/layout.ts";
import { Tag } from "../../heap/tags.ts";
import type { Machine } from "../machine.ts";
import type { Session } from "./session.ts";

/** The only way from a handle to its VM, so that a disposed VM's memory is not kept by its handles. */
export class Link {
  session: Session | undefined = undefined;
  /** Why there is no session any more. */
  ending: () => Error = () => new Error("the VM has been disposed");

  get open(): Session {
    if (this.session) return this.session;
    throw this.ending();
  }
}

const RELEASED = 0;

/** Keeps an object alive until it is released, or until JavaScript collects the anchor. */
export class Anchor {
  readonly link: Link;
  readonly tag: Tag;
  /** Objects never move. */
  readonly object: Address;
  id: number;

  constructor(link: Link, tag: Tag, object: Address, id: number) {
    this.link = link;
    this.tag = tag;
    this.object = object;
    this.id = id;
  }

  get isHeld(): boolean {
    return this.id !== RELEASED;
  }

  /** The object, if it is still anchored. */
  get address(): Address {
    if (!this.isHeld) throw new Error("the handle has been disposed");
    return this.object;
  }

  release(): void {
    if (this.isHeld) this.link.session?.anchors.release(this);
    this.id = RELEASED;
  }
}

/** The table through which the host's handles keep objects alive. */
export class Anchors {
  readonly #machine: Machine;
  readonly #link: Link;
  readonly #table: Address;
  readonly #freeIds: number[] = [];
  #idCount = 0;
  /**
   * Anchors made since the last microtask. No finalizer could have run by now, and most are released
   * before then, so they are spared the cost of being registered.
   */
  readonly #young = new Set<Anchor>();
  #isRegistrationDue = false;
  readonly #forgotten: FinalizationRegistry<number>;

  constructor(machine: Machine, link: Link) {
    this.#machine = machine;
    this.#link = link;
    this.#table = machine.core.newTable(0, 0) >>> 0;
    machine.setField(machine.heap.state(Layout.State.registry), "anchors", Tag.Table, this.#table);
    this.#forgotten = new FinalizationRegistry((id) => this.#free(id));
  }

  /** `value` is the address of a value that is an object. */
  add(value: Address): Anchor {
    const { core, heap } = this.#machine;
    const id = this.#freeIds.at(-1) ?? this.#idCount + 1;
    core.rawSetElement(this.#table, id, value);
    if (this.#freeIds.pop() === undefined) this.#idCount++;

    const anchor = new Anchor(this.#link, heap.tagOf(value), heap.objectOf(value), id);
    this.#young.add(anchor);
    if (!this.#isRegistrationDue) queueMicrotask(() => this.#registerYoung());
    this.#isRegistrationDue = true;
    return anchor;
  }

  release(anchor: Anchor): void {
    if (!this.#young.delete(anchor)) this.#forgotten.unregister(anchor);
    this.#free(anchor.id);
  }

  #free(id: number): void {
    if (!this.#link.session) return;
    this.#machine.core.rawSetElement(this.#table, id, ADDRESS_OF.ABSENT);
    this.#freeIds.push(id);
  }

  #registerYoung(): void {
    for (const anchor of this.#young) this.#forgotten.register(anchor, anchor.id, anchor);
    this.#young.clear();
    this.#isRegistrationDue = false;
  }
}
