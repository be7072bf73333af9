import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Client } from "@colyseus/sdk";
import { Redis } from "ioredis";
import { expect, onTestFinished } from "vitest";

const HOME = fileURLToPath(new URL("..", import.meta.url));
const LOOPBACK = "127.0.0.1";
/** Colyseus's own deadlines, which a busy machine could miss. */
const PATIENCE = {
  COLYSEUS_PRESENCE_SHORT_TIMEOUT: "120000",
  COLYSEUS_SEAT_RESERVATION_TIME: "120",
  LEASE_SECONDS: "600",
  SEAT_SECONDS: "600",
};

export const FIRE = [0, 0, 1, 0, true];
/** A player of this name meets the fault on joining. */
export const TRIGGER_NAME = "Trouble";

export function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), "arena-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** The arena's rules, and for each fault the same with that code in each step once a player fires. */
function writeRules(faults) {
  const folder = newFolder();
  const arena = readFileSync(join(HOME, "rules/arena.luau"), "utf8");
  writeFileSync(join(folder, "arena.luau"), arena);
  for (const [name, fault] of Object.entries(faults)) {
    const source = `
      local rules = (function() ${arena} end)()
      local step, afterStep = rules.step, nil
      function rules.step(dt)
        step(dt)
        if afterStep then afterStep() end
      end
      function rules.steer(_, _, _, _, _, firing)
        if firing then afterStep = function() ${fault} end end
      end
      local join = rules.join
      function rules.join(session, name)
        if name == "${TRIGGER_NAME}" then ${fault} end
        join(session, name)
      end
      return rules`;
    writeFileSync(join(folder, `${name}.luau`), source);
  }
  return folder;
}

async function freePort() {
  const probe = createServer().listen(0, LOOPBACK);
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

/** A server process, until the running test ends. */
export async function startServer({ faults = {}, redisUrl = "", variables = {} } = {}) {
  const port = variables.PORT ?? (await freePort());
  const address = `${LOOPBACK}:${port}`;
  const own = { PORT: String(port), RULES: writeRules(faults), SAVES: newFolder() };
  const env = { ...PATIENCE, ...own, REDIS_URL: redisUrl, ...variables };
  const child = spawn(process.execPath, ["--import", "tsx", "server/main.ts"], { cwd: HOME, env });
  const exited = once(child, "close");
  onTestFinished(async () => {
    child.kill();
    // The test may have left it stopped.
    child.kill("SIGCONT");
    await exited;
  });
  const server = { address, url: `http://${address}`, log: "", process: child, env, exited };
  await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => {
        server.log += text;
        if (server.log.includes(server.url)) resolve();
      });
    }
    exited.then(() => reject(new Error(`The server ended:\n${server.log}`)), reject);
  });
  return server;
}

/** The URL of the tests' Redis, without the rooms and processes that earlier tests have left in it. */
export async function freshRedis() {
  const url = process.env.REDIS_URL;
  if (!url) throw new Error("Set REDIS_URL to a Redis that this test may use.");
  const redis = new Redis(url);
  for (const key of await redis.keys("arena:*")) await redis.del(key);
  await redis.del("roomcaches", "roomcount");
  await redis.quit();
  return url;
}

/** A real client, once it has the state. `address` is that of the process that has its room. */
export async function enter(server, method, target, name) {
  return watch(await new Client(server.url)[method](target, { name }));
}

/** A player for a room that has been joined. */
export async function watch(room) {
  room.reconnection.enabled = false;
  const player = { room, address: new URL(room.connection.url).host };
  room.onError((_, reason) => (player.reason = reason));
  room.onLeave((code) => (player.closeCode = code));
  await expect.poll(() => bodyOf(player)).toBeDefined();
  return player;
}

export function bodiesOf({ room }, kind) {
  return [...(room.state?.bodies?.values() ?? [])].filter((body) => body.kind === kind);
}

export function bodyOf(player) {
  return bodiesOf(player, "player").find(({ session }) => session === player.room.sessionId);
}

/** Waits for a second's worth of ticks, in which the script must have moved its drones. */
export async function expectTicking(player) {
  const places = () => bodiesOf(player, "drone").map(({ x, y }) => [x, y]);
  const [tick, before] = [player.room.state.tick, places()];
  await expect.poll(() => player.room.state.tick).toBeGreaterThan(tick + 60);
  expect(places()).not.toEqual(before);
  expect(player.closeCode).toBeUndefined();
}
