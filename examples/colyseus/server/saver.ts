// Keeps one room's save in the store, which hears of one thing at a time.

import type { Store } from "./store.ts";

export interface Saved {
  readonly roomId: string;
  /** Undefined if the game is over. */
  encode(): Uint8Array | undefined;
  /** Called after each save, with whether the room is still this process's. */
  onSaved(isOwn: boolean): Promise<void> | void;
}

export class Saver {
  readonly #store: Store;
  readonly #room: Saved;
  #isCreated: boolean;
  #queue: Promise<void> = Promise.resolve();
  #next: Uint8Array | undefined;

  constructor(store: Store, room: Saved, isCreated: boolean) {
    this.#store = store;
    this.#room = room;
    this.#isCreated = isCreated;
  }

  /** Saves the game as it is now. If the store is slow, only the latest of those that wait is written. */
  save(): void {
    const { roomId } = this.#room;
    try {
      this.#next = this.#room.encode() ?? this.#next;
    } catch (error) {
      return this.#complain(error as Error);
    }
    void this.#enqueue(async () => {
      const save = this.#next;
      this.#next = undefined;
      if (!save) return;
      if (this.#isCreated) return this.#room.onSaved(await this.#store.update(roomId, save));
      await this.#store.create(roomId, save);
      this.#isCreated = true;
    });
  }

  /** Leaves the save for another process, or else removes it. */
  end(keepsSave: boolean): Promise<void> {
    return this.#enqueue(() => this.#store[keepsSave ? "release" : "remove"](this.#room.roomId));
  }

  #enqueue(work: () => Promise<void>): Promise<void> {
    return (this.#queue = this.#queue.then(work).catch((error: Error) => this.#complain(error)));
  }

  #complain({ message }: Error): void {
    console.error(`Cannot save the room ${this.#room.roomId}: ${message}`);
  }
}
