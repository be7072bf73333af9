import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Client } from "@colyseus/sdk";
import { expect, onTestFinished } from "vitest";

const HOME = fileURLToPath(new URL("..", import.meta.url));
const LOOPBACK = "127.0.0.1";
/** Colyseus's own deadlines, which a busy machine could miss. */
const PATIENCE = {
  COLYSEUS_PRESENCE_SHORT_TIMEOUT: "120000",
  COLYSEUS_SEAT_RESERVATION_TIME: "120",
};

export const FIRE = [0, 0, 1, 0, true];
/** A player of this name meets the fault on joining. */
export const TRIGGER_NAME = "Trouble";

/** The arena's rules, and for each fault the same with that code in each step once a player fires. */
function writeRules(faults) {
  const folder = mkdtempSync(join(tmpdir(), "arena-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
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
export async function startServer({ faults = {}, redisUrl = "" } = {}) {
  const port = await freePort();
  const address = `${LOOPBACK}:${port}`;
  const env = { ...PATIENCE, PORT: String(port), RULES: writeRules(faults), REDIS_URL: redisUrl };
  const child = spawn(process.execPath, ["--import", "tsx", "server/main.ts"], { cwd: HOME, env });
  const exited = once(child, "close");
  onTestFinished(async () => {
    child.kill();
    // The test may have left it stopped.
    child.kill("SIGCONT");
    await exited;
  });
  const server = { address, url: `http://${address}`, log: "", process: child };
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

/** A real client, once it has the state. `address` is that of the process that has its room. */
export async function enter(server, method, target, name) {
  const room = await new Client(server.url)[method](target, { name });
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
