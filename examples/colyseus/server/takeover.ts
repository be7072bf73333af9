// Goes on with the rooms that other processes have left.

import { matchMaker } from "@colyseus/core";
import { Takeover } from "./arena-room.ts";
import { Game } from "./game.ts";
import { roomNameOf } from "./lobby.ts";
import type { Store } from "./store.ts";

const LOOK_MS = 500;

export class Neighbourhood {
  /** Of the processes that share the store, this one included. A player who loses the room asks each. */
  addresses: readonly string[] = [];
  readonly #store: Store;
  readonly #address: string;
  /** Their saves are left for another process, which may have the release or the rules that they need. */
  readonly #refused = new Set<string>();
  #timer: NodeJS.Timeout | undefined;
  #looking: Promise<void> | undefined;
  #trouble = "";

  constructor(store: Store, address: string) {
    this.#store = store;
    this.#address = address;
  }

  start(): Promise<void> {
    const look = (): Promise<void> =>
      (this.#looking ??= this.#look().finally(() => (this.#looking = undefined)));
    this.#timer = setInterval(look, LOOK_MS);
    return look();
  }

  async stop(): Promise<void> {
    clearInterval(this.#timer);
    await this.#looking;
  }

  async #look(): Promise<void> {
    try {
      this.addresses = await this.#store.announce(this.#address);
      for (const roomId of await this.#store.abandoned())
        if (!this.#refused.has(roomId) && !matchMaker.getLocalRoomById(roomId))
          await this.#takeOver(roomId);
      this.#trouble = "";
    } catch (error) {
      const { message } = error as Error;
      if (message !== this.#trouble) console.error(`Cannot look for saved rooms: ${message}`);
      this.#trouble = message;
    }
  }

  async #takeOver(roomId: string): Promise<void> {
    const save = await this.#store.claim(roomId);
    if (!save) return;
    let game: Game | undefined;
    try {
      const restored = Game.restore(save);
      game = restored.game;
      const takeover = new Takeover(roomId, game, restored.notes);
      await matchMaker.handleCreateRoom(roomNameOf(takeover.notes.rules), { takeover });
      console.log(`Took over the room ${takeover.notes.rules} ${roomId}`);
    } catch (error) {
      game?.vm.dispose();
      this.#refused.add(roomId);
      await this.#store.release(roomId);
      console.error(`Cannot take over the room ${roomId}: ${(error as Error).message}`);
    }
  }
}
