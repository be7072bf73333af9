import { resolve } from "node:path";
import type { LuauCache } from "../../index.ts";
import { givenPath } from "../given-paths.ts";
import { FileBacklog } from "./file-backlog.ts";
import { CacheFolder } from "./folder.ts";

/** What `fileCache` takes. */
export interface FileCacheOptions {
  /** Past this size, the entries that have gone unused for longest are removed. By default 256 MB. */
  readonly maxBytes?: number;
}

/** What `fileCache` gives. */
export interface FileCache extends LuauCache {
  /** Its absolute path. */
  readonly folder: string;
  /** Its bound. */
  readonly maxBytes: number;
  /** What it holds now, and why the folder is not used, if it is not. */
  status(): { files: number; bytes: number; problem: string | undefined };
  /** Removes all that it holds. Other files in the folder are left alone. */
  clear(): void;
}

const DEFAULT_MAX_BYTES = 256_000_000;
const EXTENSION = ".entry";

/** VMs that are given one cache share more than its files. */
const caches = new Map<string, FileCache>();

/**
 * A `cache` in a folder, which any number of processes may share. The folder is made when it is first written
 * to, and is not used if others can write to it. When a VM ends while hot functions still wait for their code,
 * a process of low priority is started to compile them into the cache.
 */
export function fileCache(folder: string | URL, options: FileCacheOptions = {}): FileCache {
  const { maxBytes = DEFAULT_MAX_BYTES, ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown) throw new TypeError(`unknown option "${unknown}"; here there is maxBytes`);
  if (typeof maxBytes !== "number" || !(maxBytes > 0))
    throw new RangeError(`maxBytes must be a number above zero, not ${String(maxBytes)}`);
  const given = givenPath(folder);
  if (!given) throw new TypeError("fileCache needs the path of a folder");
  const path = resolve(given);
  const key = `${maxBytes} ${path}`;
  if (!caches.has(key)) caches.set(key, new FolderCache(path, maxBytes));
  return caches.get(key)!;
}

/** @internal */
export class FolderCache implements FileCache {
  readonly folder: string;
  readonly maxBytes: number;
  readonly backlog: FileBacklog;
  readonly #files: CacheFolder;

  constructor(folder: string, maxBytes: number) {
    this.folder = folder;
    this.maxBytes = maxBytes;
    this.#files = new CacheFolder(folder, maxBytes);
    this.backlog = new FileBacklog(this.#files);
  }

  read(key: string): Uint8Array | undefined {
    return this.#files.read(key + EXTENSION);
  }

  write(key: string, bytes: Uint8Array): void {
    this.#files.write(key + EXTENSION, bytes);
  }

  append(key: string, bytes: Uint8Array): void {
    this.#files.append(key + EXTENSION, bytes);
  }

  status(): ReturnType<FileCache["status"]> {
    return { ...this.#files.usage(), problem: this.#files.problem };
  }

  clear(): void {
    this.#files.clear();
  }
}
