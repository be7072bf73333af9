// Orders wait in the cache's folder. One process at a time, the filler, compiles them at the lowest priority.
// Whoever leaves some starts it, and it ends when none are left.

import { hexDigest } from "../../digest/index.ts";
import { RELEASE } from "../../generated/release.ts";
import type { Backlog, Order } from "../../jit/stored/backlog.ts";
import { frameOf, readFrame } from "../../jit/stored/entry-format.ts";
import { requireOfNode } from "../node-modules.ts";
import { ownFolderWith } from "../own-files.ts";
import type { CacheFolder } from "./folder.ts";

/** Only the release that has left orders can read them, so each has a filler of its own. */
const LOCK = `luau-jit.${RELEASE}.filling`;
const FILLER = "cache-filler.cjs";
const EXTENSION = ".orders";
/** A filler that has been silent for this long has been killed. */
const LOCK_LIFETIME_MS = 15_000;

/** They share one listener, since Node warns of more than ten. */
const exitActions: (() => void)[] = [];

export class FileBacklog implements Backlog {
  readonly #folder: CacheFolder;

  constructor(folder: CacheFolder) {
    this.#folder = folder;
  }

  submit(key: string, makeOrders: () => Order[]): void {
    const folder = this.#folder;
    const name = key + EXTENSION;
    const home = ownFolderWith(FILLER);
    if (!home || folder.problem) return;
    if (folder.ageOf(name) === Infinity) {
      const orders = makeOrders();
      if (orders.length === 0) return;
      if (!folder.write(name, frameOf(checkedAs(name), v8().serialize(orders)))) return;
    }
    if (folder.ageOf(LOCK) > LOCK_LIFETIME_MS) folder.remove(LOCK);
    if (folder.claim(LOCK)) this.#start(`${home}/${FILLER}`);
  }

  atExit(action: () => void): void {
    if (exitActions.push(action) === 1)
      process.on("exit", () => exitActions.forEach((each) => each()));
  }

  /** For the filler, which has been given the lock. */
  drain(fulfil: (order: Order) => void): void {
    const folder = this.#folder;
    const taken = new Set<string>();
    const waiting = (): string[] =>
      folder.names().filter((name) => name.endsWith(EXTENSION) && !taken.has(name));
    do {
      for (const name of waiting()) {
        taken.add(name);
        const bytes = folder.read(name);
        const frame = bytes && readFrame(checkedAs(name), bytes);
        try {
          for (const order of frame ? (v8().deserialize(frame.payload) as Order[]) : []) {
            // Reading the lock renews it. It is gone if the cache has been cleared.
            if (!folder.read(LOCK)) return;
            fulfil(order);
          }
        } finally {
          // Damaged orders, and those of another release, are left again by the next run that wants them.
          folder.remove(name);
        }
      }
      folder.remove(LOCK);
    } while (waiting().length > 0 && folder.claim(LOCK));
  }

  #start(filler: string): void {
    const { spawn }: typeof import("node:child_process") = requireOfNode("node:child_process");
    const { path, maxBytes } = this.#folder;
    const child = spawn(process.execPath, [filler, path, String(maxBytes)], {
      detached: true,
      stdio: "ignore",
      windowsHide: true,
      // It holds no folder of the user's open, and the host's NODE_OPTIONS are for its own code.
      cwd: "/",
      env: { ELECTRON_RUN_AS_NODE: "1" },
    });
    child.on("error", () => this.#folder.remove(LOCK));
    child.unref();
  }
}

/** What V8 has serialised, only the same V8 is sure to read. */
function checkedAs(name: string): string {
  return hexDigest(RELEASE, process.versions.v8, name);
}

/** It takes milliseconds to load, and most processes do not need it. */
function v8(): typeof import("node:v8") {
  return requireOfNode("node:v8");
}
