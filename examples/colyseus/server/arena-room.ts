import { randomInt } from "node:crypto";
import { CloseCode, matchMaker, Room, type Client, type IRoomCache } from "@colyseus/core";
import { Game, type Steering } from "./game.ts";
import type { Rulebook } from "./rulebook.ts";
import { Saver } from "./saver.ts";
import { ArenaState, clip, showView } from "./state.ts";
import type { Store } from "./store.ts";

const TICK_MS = 1000 / 60;
/** After a stall the game slows down, so that nothing jumps through a wall. */
const LONGEST_STEP_MS = 40;
const MAX_NAME_LENGTH = 24;
const MAX_REASON_LENGTH = 200;
const MAX_SEED = 2 ** 31 - 1;
const NOTES_VERSION = 1;

/** What the server gives each of its rooms. */
export interface Services {
  readonly rulebook: Rulebook;
  readonly store: Store;
  readonly saveMs: number;
  /** How long a room that has been taken over waits for each player. */
  readonly seatSeconds: number;
  /** Those of the processes that may take a room over. */
  addresses(): readonly string[];
}

/** What a room's save has besides its VM. */
interface Notes {
  readonly version: number;
  readonly rules: string;
  readonly tick: number;
  /** The token that each player can come back with, by session. */
  readonly seats: Readonly<Record<string, string>>;
}

/** The option that makes a room go on from a save. No client can send one. */
export class Takeover {
  readonly roomId: string;
  readonly game: Game;
  readonly notes: Notes;

  constructor(roomId: string, game: Game, notes: unknown) {
    this.roomId = roomId;
    this.game = game;
    this.notes = notes as Notes;
    if (this.notes.version !== NOTES_VERSION) throw new Error("it was saved by a later arena");
  }
}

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
  #services!: Services;
  #rulesName!: string;
  /** There is none once the room is closing. */
  #game: Game | undefined;
  /** As in `Notes`. It also has the players who are yet to come back. */
  #seats = new Map<string, string>();
  #saver: Saver | undefined;
  /** The game is not over when the room closes, but goes on elsewhere. */
  #isMoving = false;

  override async onCreate(options: {
    services: Services;
    rulesName: string;
    takeover?: unknown;
  }): Promise<void> {
    const { services, rulesName, takeover } = options;
    this.#services = services;
    this.#rulesName = rulesName;
    if (takeover instanceof Takeover) this.#goOnFrom(takeover);
    else await this.#start();
    const saved = {
      roomId: this.roomId,
      encode: () => this.#game?.save(this.#notes()),
      onSaved: (isOwn: boolean) => this.#onSaved(isOwn),
    };
    this.#saver = new Saver(services.store, saved, takeover instanceof Takeover);

    this.onMessage("steer", ({ sessionId }, message: unknown) => {
      if (isSteering(message)) this.#play((game) => game.steer(sessionId, message));
    });
    this.setSimulationInterval((elapsedMs) => {
      // A game that has been taken over waits for the first of its players.
      if (this.clients.length === 0) return;
      this.#play((game) => {
        game.step(Math.max(0, Math.min(elapsedMs, LONGEST_STEP_MS)) / 1000);
        this.state.tick++;
      });
    }, TICK_MS);
    this.clock.setInterval(() => this.#saver?.save(), services.saveMs);
    if (this.hasReachedMaxClients()) await this.lock();
    services.rulebook.on("change", this.#followRules);
  }

  override onJoin(client: Client, options?: { name?: unknown }): void {
    const name = typeof options?.name === "string" && clip(options.name.trim(), MAX_NAME_LENGTH);
    this.#play((game) => game.join(client.sessionId, name || "Guest"));
    this.onReconnect(client);
  }

  /** Each connection has a new token. */
  override onReconnect({ sessionId, reconnectionToken }: Client): void {
    this.#seats.set(sessionId, reconnectionToken);
    this.#saver?.save();
  }

  override onLeave({ sessionId }: Pick<Client, "sessionId">): void {
    if (!this.#seats.delete(sessionId) || !this.#game) return;
    this.#play((game) => game.leave(sessionId));
    if (this.locked) void this.unlock();
    this.#saver?.save();
  }

  override onBeforePatch(): void {
    this.state.players = this.clients.length;
    this.state.servers = this.#services.addresses().join(" ");
    this.#play((game) => showView(this.state, game.view()));
  }

  override onBeforeShutdown(): void {
    this.#saver?.save();
    this.#move();
  }

  override async onDispose(): Promise<void> {
    this.#services.rulebook.off("change", this.#followRules);
    this.#endGame();
    await this.#saver?.end(this.#isMoving);
  }

  async #start(): Promise<void> {
    const seed = randomInt(1, MAX_SEED);
    const game = (this.#game = await Game.fork(
      this.#services.rulebook.get(this.#rulesName)!,
      seed,
    ));
    game.start(seed);
  }

  #goOnFrom({ roomId, game, notes }: Takeover): void {
    this.roomId = roomId;
    this.#game = game;
    this.#seats = new Map(Object.entries(notes.seats));
    this.state.tick = notes.tick;
    Object.assign(this.#listing, { roomId, clients: this.#seats.size });
    for (const [sessionId, token] of this.#seats) void this.#holdSeat(sessionId, token);
    // This process may have been deployed with other rules.
    this.#followRules(this.#rulesName);
  }

  /** As for a player who has dropped out of this very room. */
  async #holdSeat(sessionId: string, reconnectionToken: string): Promise<void> {
    try {
      await this.allowReconnection(
        { sessionId, reconnectionToken } as Client,
        this.#services.seatSeconds,
      );
    } catch {
      if (this.#game) void matchMaker.driver.update(this.#listing, { $inc: { clients: -1 } });
      this.onLeave({ sessionId });
    }
  }

  /** What the matchmaker knows of the room. */
  get #listing(): IRoomCache {
    return Reflect.get(this, "_listing");
  }

  readonly #followRules = (name: string): void => {
    if (name !== this.#rulesName) return;
    try {
      const { replaced = [], added = [] } =
        this.#game?.reload(this.#services.rulebook.get(name)!) ?? {};
      const changes = [...replaced, ...added];
      if (changes.length > 0)
        console.log(`Reloaded the room ${this.#title}: ${changes.join(", ")}`);
    } catch (error) {
      console.error(`The room ${this.#title} keeps its old rules: ${(error as Error).message}`);
    }
  };

  get #title(): string {
    return `${this.roomName} ${this.roomId}`;
  }

  #notes(): Notes {
    const seats = Object.fromEntries(this.#seats);
    return { version: NOTES_VERSION, rules: this.#rulesName, tick: this.state.tick, seats };
  }

  async #onSaved(isOwn: boolean): Promise<void> {
    if (isOwn) return this.#stayListed();
    console.error(`The room ${this.#title} has been taken over by another process`);
    this.#move();
  }

  /** A process that wakes from a stall takes the listing of a room with it, though the room is now here. */
  async #stayListed(): Promise<void> {
    const listing = await matchMaker.getRoomById(this.roomId);
    if (this.#game && listing?.processId !== matchMaker.processId)
      await matchMaker.driver.persist(this.#listing, true);
  }

  #move(): void {
    this.#isMoving = true;
    this.#endGame();
    void this.disconnect(CloseCode.SERVER_SHUTDOWN);
  }

  #play(action: (game: Game) => void): void {
    if (!this.#game) return;
    try {
      action(this.#game);
    } catch (error) {
      this.#endGame();
      const reason = clip((error as Error).message, MAX_REASON_LENGTH);
      console.error(`Closing the room ${this.#title}: ${reason}`);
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
