import { Client, CloseCode, ErrorCode, type Room } from "@colyseus/sdk";
import type { ArenaState, Body } from "../server/state.ts";
import { watchControls } from "./controls.ts";
import { drawArena, listScores } from "./draw.ts";
import { Field } from "./field.ts";
import { fetchListings, openLobby, showForm } from "./lobby.ts";
import { expectAnswer, NO_ANSWER, showCompany, showTrouble } from "./notices.ts";
import { returnTo } from "./return.ts";

const scores = document.querySelector("ol")!;
const field = new Field(document.querySelector("canvas")!);
const steeringAt = watchControls(field);
/** What is drawn. It stays when the room is left. */
let scene: { bodies: Body[]; ownSession: string } = { bodies: [], ownSession: "" };

function paint(now: number, before = now): void {
  drawArena(field, scene.bodies, scene.ownSession, Math.max(0, now - before));
  requestAnimationFrame((next) => paint(next, now));
}

async function countFullRooms({ name }: Room): Promise<number> {
  const listings = await fetchListings().catch(() => []);
  return listings.find(({ roomName }) => roomName === name)?.fullRooms ?? 0;
}

function play(room: Room<unknown, ArenaState>): void {
  let hasHadCompany = false;
  let fullRooms = 0;
  void countFullRooms(room).then((count) => (fullRooms = count));

  room.onStateChange(({ bodies, players }) => {
    expectAnswer();
    hasHadCompany ||= players > 1;
    showCompany(players, hasHadCompany ? 0 : fullRooms);
    scene = { bodies: [...bodies.values()], ownSession: room.sessionId };
    listScores(scores, scene.bodies, room.sessionId);
    const own = scene.bodies.find(({ session }) => session === room.sessionId);
    if (own) room.send("steer", steeringAt(own));
  });

  let closure: string | undefined;
  room.onError((_, reason) => {
    if (reason) closure = `The room was closed: ${reason}`;
  });
  // The SDK would ask only the process that has gone.
  room.reconnection.enabled = false;
  room.onLeave(async (code) => {
    showCompany(0);
    if (closure && code === CloseCode.WITH_ERROR) return showForm(closure);
    const isShutDown = code === CloseCode.SERVER_SHUTDOWN;
    const farewell = isShutDown
      ? "The server has shut down."
      : "The connection to the server was lost.";
    showTrouble(`${farewell} Reconnecting…`);
    const again = await returnTo(room, location.origin);
    if (again) play(again);
    else showForm(farewell);
  });
}

/** Only the words of the rules themselves are passed on. Colyseus's would mean nothing to a player. */
function explainRefusal({ code, message }: { code?: number; message: string }): string {
  switch (code) {
    case CloseCode.WITH_ERROR:
    case ErrorCode.MATCHMAKE_UNHANDLED:
      return `Could not join: ${message}`;
    case ErrorCode.MATCHMAKE_NO_HANDLER:
      return "The server no longer has these rules. Reload the page to see those that it has.";
    default:
      return `${NO_ANSWER} Try again in a moment.`;
  }
}

function join(roomName: string, name: string): void {
  expectAnswer();
  new Client(location.origin)
    .joinOrCreate<ArenaState>(roomName, { name })
    .then(play, (error: Error) => showForm(explainRefusal(error)));
}

requestAnimationFrame(paint);
await openLobby(join);
