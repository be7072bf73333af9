// The files of a cache. Processes share them without locks: a file is replaced by renaming, and added to by
// appending, and whoever reads one checks it. What is in them is trusted, so only the user may write there.

import {
  closeSync,
  constants,
  fstatSync,
  futimesSync,
  lstatSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
  type Stats,
} from "node:fs";
import { attempt } from "../../jit/attempt.ts";
import { makeFolder } from "../make-folder.ts";

/** The folder may be one that holds the user's own files too, and no other name is ever removed. */
const OWN_FILE =
  /^[0-9a-f]{64}\.(entry|orders)(\.[0-9a-z]+\.draft)?$|^luau-jit\.(growth|.+\.filling)$/;
/** It has a byte for each block that has been written since the folder was last trimmed. */
const LEDGER = "luau-jit.growth";
const BLOCK_BYTES = 4096;
/** Trimming looks at every file, so it leaves this share of the size free. No file is larger than that. */
const SLACK = 1 / 8;
const PRIVATE_FOLDER = 0o700;
const PRIVATE_FILE = 0o600;
const WRITABLE_BY_OTHERS = 0o022;
const { O_APPEND, O_CREAT, O_EXCL, O_NOFOLLOW = 0, O_NONBLOCK = 0, O_RDONLY, O_WRONLY } = constants;

export interface Usage {
  readonly files: number;
  readonly bytes: number;
}

export class CacheFolder {
  readonly path: string;
  readonly maxBytes: number;
  readonly #user = process.geteuid?.();
  #isChecked = false;

  constructor(path: string, maxBytes: number) {
    this.path = path;
    this.maxBytes = maxBytes;
  }

  /** Why it is not used, if that is known. */
  get problem(): string | undefined {
    try {
      const stats = statSync(this.path, { throwIfNoEntry: false });
      if (stats && !stats.isDirectory()) return "it is not a folder";
      if (stats && !this.#isPrivate(stats)) return "others can write to it";
      this.#isChecked = stats !== undefined;
      return undefined;
    } catch (error) {
      return (error as Error).message;
    }
  }

  /** Counts as a use of the file. */
  read(name: string): Uint8Array | undefined {
    if (!this.#isChecked && (this.problem || !this.#isChecked)) return undefined;
    return this.#withFile(name, O_RDONLY, (file, { size }) => {
      const bytes = Buffer.allocUnsafeSlow(size <= this.maxBytes ? size : 0);
      const length = readSync(file, bytes, 0, bytes.length, 0);
      const now = Date.now() / 1000;
      // The disk may be read-only.
      attempt(() => futimesSync(file, now, now));
      return new Uint8Array(bytes.buffer, 0, length);
    });
  }

  /** Returns whether it has. */
  write(name: string, bytes: Uint8Array): boolean {
    if (bytes.length > this.maxBytes * SLACK || !this.#create()) return false;
    const draft = `${name}.${Math.random().toString(36).slice(2)}.draft`;
    try {
      const file = openSync(`${this.path}/${draft}`, O_WRONLY | O_CREAT | O_EXCL, PRIVATE_FILE);
      try {
        if (writeSync(file, bytes) < bytes.length) throw new Error("the disk is full");
      } finally {
        closeSync(file);
      }
      renameSync(`${this.path}/${draft}`, `${this.path}/${name}`);
    } catch {
      this.#isChecked = false;
      this.remove(draft);
      return false;
    }
    this.#noteGrowth(bytes.length);
    return true;
  }

  append(name: string, bytes: Uint8Array): void {
    if (!this.#isChecked && this.problem) return;
    const written = this.#withFile(name, O_WRONLY | O_APPEND, (file, { size }) =>
      size + bytes.length > this.maxBytes * SLACK ? 0 : writeSync(file, bytes),
    );
    if (written) this.#noteGrowth(written);
  }

  /** Makes an empty file, and returns whether there was none. */
  claim(name: string): boolean {
    return this.#withFile(name, O_WRONLY | O_CREAT | O_EXCL, () => true) ?? false;
  }

  /** The milliseconds since it was last used. */
  ageOf(name: string): number {
    return Date.now() - (this.#statsOf(name)?.mtimeMs ?? -Infinity);
  }

  remove(name: string): void {
    attempt(() => rmSync(`${this.path}/${name}`, { force: true }));
  }

  names(): string[] {
    return attempt(() => readdirSync(this.path))?.filter((name) => OWN_FILE.test(name)) ?? [];
  }

  usage(): Usage {
    const files = this.#list();
    return { files: files.length, bytes: files.reduce((sum, { size }) => sum + size, 0) };
  }

  /** @throws what the system says of a file that cannot be removed. */
  clear(): void {
    for (const name of this.names())
      rmSync(`${this.path}/${name}`, { force: true, recursive: true });
  }

  #create(): boolean {
    try {
      if (!this.#isChecked) makeFolder(this.path, PRIVATE_FOLDER);
    } catch {
      return false;
    }
    return this.#isChecked || this.problem === undefined;
  }

  /** Windows has no such bits, and gives a user's own folders to that user. */
  #isPrivate({ uid, mode }: Stats): boolean {
    return this.#user === undefined || (uid === this.#user && (mode & WRITABLE_BY_OTHERS) === 0);
  }

  /** Each file is checked once it is open, since another user may be able to replace the whole folder. */
  #withFile<Result>(
    name: string,
    flags: number,
    use: (file: number, stats: Stats) => Result,
  ): Result | undefined {
    let file: number | undefined;
    try {
      file = openSync(`${this.path}/${name}`, flags | O_NOFOLLOW | O_NONBLOCK, PRIVATE_FILE);
      const stats = fstatSync(file);
      return stats.isFile() && this.#isPrivate(stats) ? use(file, stats) : undefined;
    } catch {
      return undefined;
    } finally {
      if (file !== undefined) closeSync(file);
    }
  }

  #noteGrowth(bytes: number): void {
    const blocks = this.#withFile(
      LEDGER,
      O_WRONLY | O_CREAT | O_APPEND,
      (file, { size }) => size + writeSync(file, new Uint8Array(blocksOf(bytes))),
    );
    if ((blocks ?? Infinity) * BLOCK_BYTES >= this.maxBytes * SLACK) this.#trim();
  }

  /** Removes the files that have gone unused for longest. */
  #trim(): void {
    this.remove(LEDGER);
    let room = this.maxBytes * (1 - SLACK);
    for (const { name, size } of this.#list().sort((left, right) => right.usedAt - left.usedAt))
      if ((room -= blocksOf(size) * BLOCK_BYTES) < 0) this.remove(name);
  }

  #list(): { name: string; size: number; usedAt: number }[] {
    return this.names().flatMap((name) => {
      const stats = this.#statsOf(name);
      return stats ? { name, size: stats.size, usedAt: stats.mtimeMs } : [];
    });
  }

  #statsOf(name: string): Stats | undefined {
    return attempt(() => lstatSync(`${this.path}/${name}`, { throwIfNoEntry: false }));
  }
}

function blocksOf(bytes: number): number {
  return Math.ceil(bytes / BLOCK_BYTES);
}
