// Finds a room again after its process has stopped, wherever it has been taken over.

import { Client, ErrorCode, type Room } from "@colyseus/sdk";
import type { ArenaState } from "../server/state.ts";

/** Enough for a lease to run out, or for a server to start again. */
const PATIENCE_MS = 30_000;
const PAUSE_MS = 500;
/** A process that is stalled answers nothing, and must not hold up the others. */
const ANSWER_MS = 3000;

type Arena = Room<unknown, ArenaState>;

const after = (milliseconds: number): Promise<undefined> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Gives undefined if no process has the room in time, or if its seat has not been kept. */
export async function returnTo(
  { reconnectionToken, state }: Arena,
  origin: string,
): Promise<Arena | undefined> {
  const { protocol } = new URL(origin);
  const others = state.servers?.split(" ").filter(Boolean) ?? [];
  const origins = new Set([origin, ...others.map((address) => `${protocol}//${address}`)]);
  let isOver = false;
  let settle!: (room: Arena | undefined) => void;
  const outcome = new Promise<Arena | undefined>((resolve) => (settle = resolve));
  const ask = async (at: string): Promise<void> => {
    try {
      const room = await new Client(at).reconnect<ArenaState>(reconnectionToken);
      if (isOver) void room.leave();
      else settle(room);
    } catch (error) {
      // Another request may be the one that has taken the seat.
      if ((error as { code?: number }).code === ErrorCode.MATCHMAKE_EXPIRED)
        void after(ANSWER_MS).then(settle);
    }
  };
  void outcome.then(() => (isOver = true));
  void after(PATIENCE_MS).then(settle);
  while (!isOver) {
    for (const at of origins) if (!isOver) await Promise.race([ask(at), after(ANSWER_MS)]);
    await Promise.race([outcome, after(PAUSE_MS)]);
  }
  return outcome;
}
