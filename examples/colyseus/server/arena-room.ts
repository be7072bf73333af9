import { randomInt } from "node:crypto";
import { CloseCode, Room, type Client } from "@colyseus/core";
import { Game, type Rules, type Steering } from "./game.ts";
import { ArenaState, clip, showView } from "./state.ts";

const TICK_MS = 1000 / 60;
/** After a stall the game slows down, so that nothing jumps through a wall. */
const LONGEST_STEP_MS = 40;
const MAX_NAME_LENGTH = 24;
const MAX_REASON_LENGTH = 200;
const MAX_SEED = 2 ** 31 - 1;

function isSteering(message: unknown): message is Steering {
  return (
    Array.isArray(message) &&
    message.length === 5 &&
    message.slice(0, 4).every((part) => typeof part === "number" && Math.abs(part) <= 1) &&
    typeof message[4] === "boolean"
  );
}

/** A room with a VM of its own. Whatever goes wrong in the script closes this room and no other. */
export class ArenaRoom extends Room<{ state: ArenaState }> {
  override state = new ArenaState();
  override maxClients = 8;
  override maxMessagesPerSecond = 200;
  /** There is none once the room is closing. */
  #game: Game | undefined;

  override async onCreate({ rules }: { rules: Rules }): Promise<void> {
    const seed = randomInt(1, MAX_SEED);
    // Thrown on, a task's error fails the call that ran the task.
    const onTaskError = (error: Error): never => {
      throw error;
    };
    const game = await Game.fork(rules, { seed, onTaskError });
    game.start(seed);
    this.#game = game;

    this.onMessage("steer", ({ sessionId }, message: unknown) => {
      if (isSteering(message)) this.#play((game) => game.steer(sessionId, message));
    });
    this.setSimulationInterval((elapsedMs) => {
      this.#play((game) => {
        game.step(Math.max(0, Math.min(elapsedMs, LONGEST_STEP_MS)) / 1000);
        this.state.tick++;
      });
    }, TICK_MS);
  }

  override onJoin({ sessionId }: Client, options?: { name?: unknown }): void {
    const name = typeof options?.name === "string" && clip(options.name.trim(), MAX_NAME_LENGTH);
    this.#play((game) => game.join(sessionId, name || "Guest"));
  }

  override onLeave({ sessionId }: Client): void {
    this.#play((game) => game.leave(sessionId));
  }

  override onBeforePatch(): void {
    this.state.players = this.clients.length;
    this.#play((game) => showView(this.state, game.view()));
  }

  override onDispose(): void {
    this.#endGame();
  }

  #play(action: (game: Game) => void): void {
    if (!this.#game) return;
    try {
      action(this.#game);
    } catch (error) {
      this.#endGame();
      const reason = clip((error as Error).message, MAX_REASON_LENGTH);
      console.error(`Closing the room ${this.roomName} ${this.roomId}: ${reason}`);
      // Unlike a message, an error also reaches those who are still joining.
      for (const client of this.clients) client.error(CloseCode.WITH_ERROR, reason);
      void this.disconnect(CloseCode.WITH_ERROR);
    }
  }

  #endGame(): void {
    this.#game?.vm.dispose();
    this.#game = undefined;
  }
}
