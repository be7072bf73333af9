// A suspect is a slot of a weak table that leads to an object which is not marked yet. There may be
// millions, so their lists are chains of pages, which never have to be copied.

import { killIdentityKey } from "./dead-keys";
import { Node } from "../objects/hash-part";
import { isBlockMarked } from "./mark-bits";
import { shade } from "./marking";
import { HeapObject } from "../objects/object";
import { PAGE_SIZE, releaseSpan, tryTakeSpan } from "./pages";
import { prefetch } from "./prefetching";
import { vm } from "../state";
import { Tag } from "../../abi/tags";

/** Added to the address of a node whose key is in doubt. */
export const OF_KEY: usize = 1;
/** What clearing a suspect counts for. */
export const SUSPECT_WORK: usize = 32;
/** So many may take the pages that are kept for urgent work. */
const URGENT_SUSPECTS: usize = 1 << 15;

@unmanaged
export class Suspect {
  /** It may be in a block that its table has left since. That is not freed before marking ends. */
  slot: usize;
  /** The slot may hold another by now. */
  object: HeapObject;
}

const SUSPECT_SIZE = offsetof<Suspect>();
const PREFETCHED_SIZE: usize = SUSPECT_SIZE * 128;

/** In place of its first suspect, each page has the `top` that the list had before it. */
@unmanaged
export class SuspectList {
  /** The newest, or zero. */
  top: usize;

  /** An object that there is no room to note lives through this cycle. */
  @inline add(slot: usize, object: HeapObject): void {
    if (this.top == 0 || (this.top + SUSPECT_SIZE) % PAGE_SIZE == 0) {
      if (!this.tryAddPage()) return shade(object);
    }
    const suspect = changetype<Suspect>((this.top += SUSPECT_SIZE));
    suspect.slot = slot;
    suspect.object = object;
    vm.suspectCount++;
  }

  /** The suspect can be read until a page is next taken. */
  @inline take(): Suspect {
    const suspect = changetype<Suspect>(this.top);
    if (this.top % PREFETCHED_SIZE == PREFETCHED_SIZE - SUSPECT_SIZE) this.prefetchNext();
    this.top -= SUSPECT_SIZE;
    if (this.top % PAGE_SIZE == 0) {
      releaseSpan(this.top, PAGE_SIZE);
      this.top = load<usize>(this.top);
    }
    vm.suspectCount--;
    return suspect;
  }

  /** Empties the list, and the slots whose objects are still not marked. Returns the work done. */
  clear(): usize {
    if (this.top != 0) vm.weakEpoch++;
    let work: usize = 0;
    for (; this.top != 0; work += SUSPECT_WORK) clearIfDead(this.take());
    return work;
  }

  tryAddPage(): bool {
    const page = tryTakeSpan(PAGE_SIZE, vm.suspectCount < URGENT_SUSPECTS);
    if (page == 0) return false;
    store<usize>(page, this.top);
    this.top = page;
    return true;
  }

  prefetchNext(): void {
    for (let at = this.top; at % PREFETCHED_SIZE != 0; at -= SUSPECT_SIZE) {
      prefetch(changetype<Suspect>(at).slot);
      prefetch(changetype<Suspect>(at).object.address);
    }
  }
}

/** @inline */
function clearIfDead(suspect: Suspect): void {
  const object = suspect.object;
  const node = changetype<Node>(suspect.slot & ~OF_KEY);
  if (isBlockMarked(object.address)) return;
  if (suspect.slot & OF_KEY) {
    if (node.keyTag < Tag.String || node.keyObject != object) return;
    killIdentityKey(node, object.hash);
    node.value.setNil();
  } else if (node.value.isCollectable && node.value.object == object) {
    node.value.setNil();
  }
}
