// Serves the page, and a kind of room for each script in the folder of rules.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Server } from "@colyseus/core";
import { RedisDriver } from "@colyseus/redis-driver";
import { RedisPresence } from "@colyseus/redis-presence";
import { WebSocketTransport } from "@colyseus/ws-transport";
import { build } from "esbuild";
import { ArenaRoom, type Services } from "./arena-room.ts";
import { FolderStore } from "./folder-store.ts";
import { listRules, roomNameOf } from "./lobby.ts";
import { RedisStore } from "./redis-store.ts";
import { Rulebook } from "./rulebook.ts";
import { Neighbourhood } from "./takeover.ts";

const HOME = fileURLToPath(new URL("..", import.meta.url));
const {
  HOST = "127.0.0.1",
  PORT = "2567",
  PUBLIC_ADDRESS = `${HOST}:${PORT}`,
  REDIS_URL,
  RULES = join(HOME, "rules"),
  SAVES = join(HOME, "saves"),
} = process.env;

// When a player reconnects, Colyseus reads `WebSocket.OPEN`, and Node 20 has no such global.
globalThis.WebSocket ??= { OPEN: 1 } as typeof WebSocket;

function secondsIn(variable: string, fallback: number): number {
  const text = process.env[variable];
  const seconds = text ? Number(text) : fallback;
  if (seconds > 0 && Number.isFinite(seconds)) return seconds;
  throw new Error(`${variable} must be a number of seconds above zero, not "${text}"`);
}

async function openServices(): Promise<Omit<Services, "addresses">> {
  const saveSeconds = secondsIn("SAVE_SECONDS", 2);
  const leaseSeconds = secondsIn("LEASE_SECONDS", 3 * saveSeconds);
  if (leaseSeconds <= saveSeconds) throw new Error("LEASE_SECONDS must be more than SAVE_SECONDS");
  const leaseMs = Math.ceil(leaseSeconds * 1000);
  return {
    rulebook: await Rulebook.open(RULES),
    store: REDIS_URL ? new RedisStore(REDIS_URL, leaseMs) : new FolderStore(SAVES, leaseMs),
    saveMs: saveSeconds * 1000,
    seatSeconds: secondsIn("SEAT_SECONDS", 30),
  };
}

async function bundleClient(): Promise<string> {
  const entryPoints = [join(HOME, "client/main.ts")];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: "esm", write: false });
  return outputFiles[0]!.text;
}

function giveUp(error: Error): never {
  console.error(`The arena cannot start: ${error.message}`);
  process.exit(1);
}

const services: Services = {
  ...(await openServices().catch(giveUp)),
  addresses: () => neighbourhood.addresses,
};
const { rulebook, store } = services;
const neighbourhood: Neighbourhood = new Neighbourhood(store, PUBLIC_ADDRESS);
const script = await bundleClient();
const page = readFileSync(join(HOME, "client/index.html"), "utf8");
const style = readFileSync(join(HOME, "client/style.css"), "utf8");

const server = new Server({
  greet: false,
  transport: new WebSocketTransport(),
  express: (app) => {
    app.get("/", (_, response) => response.type("html").send(page));
    app.get("/main.js", (_, response) => response.type("js").send(script));
    app.get("/style.css", (_, response) => response.type("css").send(style));
    app.get("/rules", async (_, response) => response.json(await listRules(rulebook.names)));
  },
  // Any process can seat a player in any room, and tells the client which process to connect to.
  ...(REDIS_URL && {
    presence: new RedisPresence(REDIS_URL),
    driver: new RedisDriver(REDIS_URL),
    publicAddress: PUBLIC_ADDRESS,
  }),
});
server.transport.server?.on("error", giveUp);
const define = (rulesName: string): unknown =>
  server.define(roomNameOf(rulesName), ArenaRoom, { services, rulesName });
rulebook.names.forEach(define);
rulebook.on("change", define);
server.onBeforeShutdown(() => neighbourhood.stop());
server.onShutdown(() => store.close());

await server.listen(Number(PORT), HOST).catch(giveUp);
await neighbourhood.start();
console.log(`The arena is open at http://${PUBLIC_ADDRESS}`);
