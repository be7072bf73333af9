import { allocateZeroed } from "./arena";
import { Text } from "./text";

const FIRST_CAPACITY = 8;

@unmanaged
class Slot {
  key: Text | null;
  value: usize;
}

/** A map from interned strings to objects, by open addressing. */
@unmanaged
export class TextMap<T> {
  size: i32 = 0;
  private capacity: i32 = FIRST_CAPACITY;
  private slots: usize = allocateZeroed(FIRST_CAPACITY * offsetof<Slot>());

  get(key: Text): T | null {
    return changetype<T | null>(this.find(key).value);
  }

  set(key: Text, value: T): void {
    const slot = this.find(key);
    slot.value = changetype<usize>(value);
    if (slot.key) return;
    slot.key = key;
    if (++this.size * 2 > this.capacity) this.grow();
  }

  private find(key: Text): Slot {
    let index = key.hash;
    while (true) {
      const slot = slotAt(this.slots, index++ & (this.capacity - 1));
      if (!slot.key || slot.key == key) return slot;
    }
  }

  private grow(): void {
    const slots = this.slots;
    const count = this.capacity;
    this.capacity *= 2;
    this.slots = allocateZeroed(this.capacity * offsetof<Slot>());
    for (let index = 0; index < count; index++) {
      const old = slotAt(slots, index);
      if (!old.key) continue;
      const slot = this.find(old.key!);
      slot.key = old.key;
      slot.value = old.value;
    }
  }
}

function slotAt(slots: usize, index: i32): Slot {
  return changetype<Slot>(slots + usize(index) * offsetof<Slot>());
}
