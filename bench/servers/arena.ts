// How many rooms of examples/colyseus one core ticks at 60 Hz, beside wasmoon on the same rules.
// `npm run bench:install` gets wasmoon. Arguments name the engines that are to play, by default all.

import { deepStrictEqual } from "node:assert";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import source from "../../examples/colyseus/rules/arena.luau";
import { Game, loadRules, type Rules } from "../../examples/colyseus/server/game.ts";
import { percentile, printRow, timed } from "./timings.ts";

type Room = Pick<Game, "start" | "join" | "steer" | "step" | "view"> & { close(): void };
type Open = () => Promise<Room>;
/** The microseconds of one room's mean tick: the rules' step, and the view and the steering. */
type Cost = { step: number; traffic: number };

const TICKS_A_SECOND = 60;
/** Colyseus sends patches at 20 Hz, and the client answers each with its steering. */
const TICKS_A_PATCH = 3;
const PLAYERS = ["Ada", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal"];
const TRIAL_ROOMS = 8;
const WARM_UP_SECONDS = 3;
const SECONDS = 9;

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

async function openRooms(open: Open, count: number): Promise<Room[]> {
  const rooms = await Promise.all(Array.from({ length: count }, open));
  rooms.forEach((room, index) => {
    room.start(index + 1);
    for (const name of PLAYERS) room.join(name, name);
  });
  return rooms;
}

async function playSecond(rooms: readonly Room[], second: number): Promise<Cost> {
  let [stepMs, trafficMs] = [0, 0];
  for (let tick = second * TICKS_A_SECOND; tick < (second + 1) * TICKS_A_SECOND; tick++) {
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
  const scale = 1000 / (rooms.length * TICKS_A_SECOND);
  return { step: stepMs * scale, traffic: trafficMs * scale };
}

function roomsACore(microseconds: number): number {
  return Math.floor(1e6 / TICKS_A_SECOND / microseconds);
}

/** A few rooms stay in the processor's cache, so a trial only finds how many fill the core. */
async function fillCore(open: Open): Promise<Room[]> {
  const trial = await openRooms(open, TRIAL_ROOMS);
  let least = Infinity;
  for (let second = 0; second < WARM_UP_SECONDS; second++) {
    const { step, traffic } = await playSecond(trial, second);
    least = Math.min(least, step + traffic);
    for (const room of trial) if (room instanceof Game) await room.vm.whenCompiled();
  }
  for (const room of trial) room.close();
  return openRooms(open, Math.max(TRIAL_ROOMS, roomsACore(least)));
}

const ENGINES = new Map<string, () => Open | Promise<Open>>([
  ["wasmoon", wasmoon],
  ["interpreter", () => ours("off")],
  ["JIT", () => ours("all")],
]);
const names = process.argv.length > 2 ? process.argv.slice(2) : [...ENGINES.keys()];
const runs: { name: string; rooms: Room[]; costs: Cost[] }[] = [];
for (const name of names) {
  const start = ENGINES.get(name);
  if (!start)
    throw new Error(`There is no engine "${name}"; there are ${[...ENGINES.keys()].join(", ")}.`);
  runs.push({ name, rooms: await fillCore(await start()), costs: [] });
}
// The engines take turns, so that a busy machine disturbs all alike.
for (let second = 0; second < WARM_UP_SECONDS + SECONDS; second++) {
  for (const { rooms, costs } of runs) {
    const cost = await playSecond(rooms, second);
    if (second >= WARM_UP_SECONDS) costs.push(cost);
  }
}

const shared = Math.min(...runs.map(({ rooms }) => rooms.length));
const endings = runs.map(({ rooms }) => rooms.slice(0, shared).map((room) => room.view()));
runs.forEach(({ name }, index) => {
  deepStrictEqual(endings[index], endings[0], `${name} and ${names[0]} played different games`);
});

console.log(`Microseconds of a room's tick, and rooms a core at ${TICKS_A_SECOND} Hz`);
printRow("", "played", "step", "in and out", "rooms", "step alone");
for (const { name, rooms, costs } of runs) {
  const median = (part: keyof Cost): number =>
    percentile(
      costs.map((cost) => cost[part]),
      0.5,
    );
  const [step, traffic] = [median("step"), median("traffic")];
  const capacities = [step + traffic, step].map((time) => String(roomsACore(time)));
  printRow(name, String(rooms.length), step, traffic, ...capacities);
}
console.log(`The ${shared} rooms that every engine played ended alike.`);
