// How many rooms of examples/colyseus one core ticks at 60 Hz, beside wasmoon on the same rules.
// `npm run bench:install` gets wasmoon.

import { deepStrictEqual } from "node:assert";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import source from "../../examples/colyseus/rules/arena.luau";
import { Game, loadRules, type Rules } from "../../examples/colyseus/server/game.ts";
import { printRow, timed } from "./timings.ts";

type Room = Pick<Game, "start" | "join" | "steer" | "step" | "view"> & { close(): void };
type Open = () => Promise<Room>;

const TICKS_A_SECOND = 60;
/** Colyseus sends patches at 20 Hz, and the client answers each with its steering. */
const TICKS_A_PATCH = 3;
const PLAYERS = ["Ada", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal"];
const TRIAL_ROOMS = 8;
const WARM_UP_SECONDS = 3;
const SECONDS = 6;

async function ours(jit: Rules["jit"]): Promise<Open> {
  const rules = await loadRules(source, "arena.luau", jit);
  return async () => {
    const game = await Game.fork(rules);
    return Object.assign(game, { close: () => game.vm.dispose() });
  };
}

/** An engine a room, with no limits. */
function wasmoon(): Open {
  const { LuaFactory } = createRequire(resolve("bench/peers/package.json"))("wasmoon");
  const factory = new LuaFactory();
  return async () => {
    const engine = await factory.createEngine();
    const hooks = engine.doStringSync(source);
    return {
      ...hooks,
      steer: (session, steering) => hooks.steer(session, ...steering),
      close: () => engine.global.close(),
    };
  };
}

/** Each player walks and turns at a pace of its own, and fires two seconds in three. */
function steerAll(room: Room, tick: number): void {
  const time = tick / TICKS_A_SECOND;
  PLAYERS.forEach((session, index) => {
    const [way, aim] = [index + time * (1 + index / 8), index - time * 2];
    const firing = (time + index) % 3 < 2;
    room.steer(session, [Math.cos(way), Math.sin(way), Math.cos(aim), Math.sin(aim), firing]);
  });
}

/** Gives the microseconds of one room's mean tick, and the last view of each room. */
async function play(open: Open, count: number) {
  const rooms = await Promise.all(Array.from({ length: count }, open));
  rooms.forEach((room, index) => {
    room.start(index + 1);
    for (const name of PLAYERS) room.join(name, name);
  });
  let [stepMs, trafficMs] = [0, 0];
  for (let tick = 0; tick < (WARM_UP_SECONDS + SECONDS) * TICKS_A_SECOND; tick++) {
    if (tick === WARM_UP_SECONDS * TICKS_A_SECOND) stepMs = trafficMs = 0;
    stepMs += timed(() => rooms.forEach((room) => room.step(1 / TICKS_A_SECOND)));
    if (tick % TICKS_A_PATCH !== 0) continue;
    trafficMs += timed(() => {
      for (const room of rooms) {
        room.view();
        steerAll(room, tick);
      }
    });
    await new Promise(setImmediate);
  }
  const views = rooms.map((room) => room.view());
  for (const room of rooms) {
    if (room instanceof Game) await room.vm.whenCompiled();
    room.close();
  }
  const scale = 1000 / (count * SECONDS * TICKS_A_SECOND);
  return { step: stepMs * scale, traffic: trafficMs * scale, views };
}

function roomsACore(microseconds: number): number {
  return Math.floor(1e6 / TICKS_A_SECOND / microseconds);
}

const engines = { wasmoon: wasmoon(), interpreter: await ours("off"), JIT: await ours("all") };

console.log(`Microseconds of a room's tick, and rooms a core at ${TICKS_A_SECOND} Hz`);
printRow("", "played", "step", "in and out", "rooms", "step alone");
let expected: unknown[] | undefined;
for (const [name, open] of Object.entries(engines)) {
  // Few rooms stay in the processor's cache, so trials only find how many to play at once.
  await play(open, 1);
  const trial = await play(open, TRIAL_ROOMS);
  const count = Math.max(TRIAL_ROOMS, roomsACore(trial.step + trial.traffic));
  const { step, traffic, views } = await play(open, count);

  expected ??= views;
  const shared = Math.min(expected.length, views.length);
  deepStrictEqual(views.slice(0, shared), expected.slice(0, shared), `${name} played another game`);
  const rooms = [step + traffic, step].map((time) => String(roomsACore(time)));
  printRow(name, String(count), step, traffic, ...rooms);
}
console.log("Rooms with the same seed ended alike in every engine.");
