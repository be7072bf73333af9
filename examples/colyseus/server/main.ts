// Serves the page, and a kind of room for each script in the folder of rules.

import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Server } from "@colyseus/core";
import { RedisDriver } from "@colyseus/redis-driver";
import { RedisPresence } from "@colyseus/redis-presence";
import { WebSocketTransport } from "@colyseus/ws-transport";
import { build } from "esbuild";
import { ArenaRoom } from "./arena-room.ts";
import { loadRules, type Rules } from "./game.ts";
import { listRules, roomNameOf } from "./lobby.ts";

const HOME = fileURLToPath(new URL("..", import.meta.url));
const EXTENSION = ".luau";
const {
  HOST = "127.0.0.1",
  PORT = "2567",
  PUBLIC_ADDRESS = `${HOST}:${PORT}`,
  REDIS_URL,
  RULES = join(HOME, "rules"),
} = process.env;

async function loadAllRules(): Promise<Map<string, Rules>> {
  const all = new Map<string, Rules>();
  // A hidden file is an editor's or the system's, such as the `._NAME` that macOS leaves.
  const isRules = (file: string): boolean => file.endsWith(EXTENSION) && !file.startsWith(".");
  for (const file of readdirSync(RULES).filter(isRules)) {
    all.set(basename(file, EXTENSION), await loadRules(readFileSync(join(RULES, file)), file));
  }
  if (all.size === 0) throw new Error(`there is no ${EXTENSION} file in ${RULES}`);
  return all;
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

const allRules = await loadAllRules().catch(giveUp);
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
    app.get("/rules", async (_, response) => response.json(await listRules(allRules.keys())));
  },
  // Any process can seat a player in any room, and tells the client which process to connect to.
  ...(REDIS_URL && {
    presence: new RedisPresence(REDIS_URL),
    driver: new RedisDriver(REDIS_URL),
    publicAddress: PUBLIC_ADDRESS,
  }),
});
server.transport.server?.on("error", giveUp);
for (const [name, rules] of allRules) server.define(roomNameOf(name), ArenaRoom, { rules });

await server.listen(Number(PORT), HOST).catch(giveUp);
console.log(`The arena is open at http://${PUBLIC_ADDRESS}`);
