// Each room is a folder `ROOM.OWNER`. To claim it is to rename it, which only one process can do, and after
// which the former owner's writes find no folder.

import { randomUUID } from "node:crypto";
import { mkdirSync } from "node:fs";
import { mkdir, readdir, readFile, rename, rm, stat, utimes, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Store } from "./store.ts";

const NOBODY = "free";
const ROOM = /^([\w-]+)\.([\w-]+)$/;

/** Gives undefined if a file is not there. */
async function unlessGone<Result>(work: Promise<Result>): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
}

export class FolderStore implements Store {
  readonly #rooms: string;
  readonly #servers: string;
  readonly #leaseMs: number;
  readonly #owner = randomUUID();

  constructor(folder: string, leaseMs: number) {
    this.#rooms = join(folder, "rooms");
    this.#servers = join(folder, "servers");
    this.#leaseMs = leaseMs;
    for (const own of [this.#rooms, this.#servers]) mkdirSync(own, { recursive: true });
  }

  async abandoned(): Promise<string[]> {
    return [...(await this.#abandoned()).keys()];
  }

  async claim(roomId: string): Promise<Uint8Array | undefined> {
    const folder = (await this.#abandoned()).get(roomId);
    if (!folder) return undefined;
    const take = async (): Promise<Uint8Array> => {
      await utimes(folder, new Date(), new Date());
      await rename(folder, this.#folderOf(roomId));
      return readFile(join(this.#folderOf(roomId), "save"));
    };
    const save = await unlessGone(take());
    // If the folder is ours now, its process was killed before the first save.
    if (!save) await this.remove(roomId);
    return save;
  }

  async create(roomId: string, save: Uint8Array): Promise<void> {
    await mkdir(this.#folderOf(roomId), { recursive: true });
    await this.update(roomId, save);
  }

  /** A crash leaves the old save or the new one, whole. The folder's time is the lease. */
  async update(roomId: string, save: Uint8Array): Promise<boolean> {
    const folder = this.#folderOf(roomId);
    const write = async (): Promise<true> => {
      await writeFile(join(folder, "next"), save, { flush: true, mode: 0o600 });
      await rename(join(folder, "next"), join(folder, "save"));
      return true;
    };
    return (await unlessGone(write())) ?? false;
  }

  async release(roomId: string): Promise<void> {
    await unlessGone(rename(this.#folderOf(roomId), this.#folderOf(roomId, NOBODY)));
  }

  async remove(roomId: string): Promise<void> {
    await rm(this.#folderOf(roomId), { recursive: true, force: true });
  }

  async announce(address: string): Promise<string[]> {
    await writeFile(join(this.#servers, encodeURIComponent(address)), address);
    const addresses: string[] = [];
    for (const name of (await readdir(this.#servers)).filter((own) => !own.startsWith("."))) {
      const file = join(this.#servers, name);
      if (await this.#hasLapsed(file)) await rm(file, { force: true });
      else addresses.push(decodeURIComponent(name));
    }
    return addresses;
  }

  async close(): Promise<void> {}

  /** The folder of each. */
  async #abandoned(): Promise<Map<string, string>> {
    const found = new Map<string, string>();
    for (const name of await readdir(this.#rooms)) {
      const [, roomId, owner] = ROOM.exec(name) ?? [];
      const folder = join(this.#rooms, name);
      if (!roomId || owner === this.#owner) continue;
      if (owner === NOBODY || (await this.#hasLapsed(folder))) found.set(roomId, folder);
    }
    return found;
  }

  async #hasLapsed(path: string): Promise<boolean> {
    const stats = await unlessGone(stat(path));
    return stats !== undefined && Date.now() - stats.mtimeMs > this.#leaseMs;
  }

  #folderOf(roomId: string, owner: string = this.#owner): string {
    return join(this.#rooms, `${roomId}.${owner}`);
  }
}
