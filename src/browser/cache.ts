// A script cannot wait for IndexedDB, so the whole cache is read into memory when it is opened. Changes are
// made there at once, and reach the database when the event loop next has a turn.

import type { LuauCache } from "../index.ts";
import { concatenate } from "../jit/stored/parts.ts";

/** What `browserCache` takes. */
export interface BrowserCacheOptions {
  /** Past this size, the entries that have gone unused for longest are removed. By default 32 MB. */
  readonly maxBytes?: number;
}

/** What `browserCache` gives. */
export interface BrowserCache extends LuauCache {
  /** Resolves once all that it has been given is in the database, or never will be. */
  flush(): Promise<void>;
  /** Removes all that it holds. */
  clear(): Promise<void>;
}

const DEFAULT_MAX_BYTES = 32_000_000;
/** Two stores by the same keys, so that a use does not write the bytes again. */
const [ENTRIES, USES] = ["entries", "uses"];

/**
 * A `cache` in the IndexedDB database of this name, which all the pages and workers of an origin share. Where
 * the browser gives no storage, it lasts only as long as the page.
 */
export async function browserCache(
  name = "luau-jit",
  options: BrowserCacheOptions = {},
): Promise<BrowserCache> {
  const { maxBytes = DEFAULT_MAX_BYTES, ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown) throw new TypeError(`unknown option "${unknown}"; here there is maxBytes`);
  if (typeof name !== "string") throw new TypeError("a cache's name must be a string");
  if (typeof maxBytes !== "number" || !(maxBytes > 0))
    throw new RangeError(`maxBytes must be a number above zero, not ${String(maxBytes)}`);
  const database = await openDatabase(name).catch(() => undefined);
  const entries = database && (await readEntries(database).catch(() => undefined));
  return new DatabaseCache(database, entries ?? new Map(), maxBytes);
}

class DatabaseCache implements BrowserCache {
  readonly #database: IDBDatabase | undefined;
  /** The one used last comes last. */
  readonly #entries: Map<string, Uint8Array>;
  readonly #maxBytes: number;
  /** The keys that have been used since the last flush, and whether their entries have changed. */
  readonly #used = new Map<string, boolean>();
  #flushed = Promise.resolve();

  constructor(
    database: IDBDatabase | undefined,
    entries: Map<string, Uint8Array>,
    maxBytes: number,
  ) {
    this.#database = database;
    this.#entries = entries;
    this.#maxBytes = maxBytes;
  }

  read(key: string): Uint8Array | undefined {
    const bytes = this.#entries.get(key);
    if (bytes) this.#put(key, bytes, false);
    return bytes;
  }

  write(key: string, bytes: Uint8Array): void {
    if (bytes.length > this.#maxBytes) return;
    this.#put(key, bytes, true);
    let size = [...this.#entries.values()].reduce((sum, { length }) => sum + length, 0);
    for (const [oldest, { length }] of this.#entries) {
      if (size <= this.#maxBytes) break;
      this.#put(oldest, undefined, true);
      size -= length;
    }
  }

  append(key: string, bytes: Uint8Array): void {
    const before = this.#entries.get(key);
    if (before) this.write(key, concatenate([before, bytes]));
  }

  flush(): Promise<void> {
    const used = [...this.#used];
    this.#used.clear();
    if (used.length === 0) return this.#flushed;
    return this.#change((entries, uses) => {
      for (const [key, hasChanged] of used) {
        const bytes = this.#entries.get(key);
        if (!bytes) for (const store of [entries, uses]) store.delete(key);
        else uses.put(Date.now(), key);
        if (bytes && hasChanged) entries.put(bytes, key);
      }
    });
  }

  clear(): Promise<void> {
    this.#entries.clear();
    this.#used.clear();
    return this.#change((...stores) => stores.forEach((store) => store.clear()));
  }

  #put(key: string, bytes: Uint8Array | undefined, hasChanged: boolean): void {
    this.#entries.delete(key);
    if (bytes) this.#entries.set(key, bytes);
    if (this.#used.size === 0) setTimeout(() => void this.flush());
    this.#used.set(key, hasChanged || (this.#used.get(key) ?? false));
  }

  /** A database that is full or closed loses the change, and nothing else. */
  #change(action: (entries: IDBObjectStore, uses: IDBObjectStore) => void): Promise<void> {
    return (this.#flushed = new Promise<void>((resolve) => {
      const transaction = this.#database!.transaction([ENTRIES, USES], "readwrite");
      transaction.oncomplete = transaction.onabort = () => resolve();
      action(transaction.objectStore(ENTRIES), transaction.objectStore(USES));
    }).catch(() => {}));
  }
}

async function openDatabase(name: string): Promise<IDBDatabase> {
  const request = indexedDB.open(name);
  request.onupgradeneeded = () =>
    [ENTRIES, USES].forEach((store) => request.result.createObjectStore(store));
  const database = await resultOf(request);
  // Otherwise it could not be deleted while this page is open.
  database.onversionchange = () => database.close();
  return database;
}

async function readEntries(database: IDBDatabase): Promise<Map<string, Uint8Array>> {
  const transaction = database.transaction([ENTRIES, USES]);
  const readStore = async <Value>(name: string): Promise<Map<string, Value>> => {
    const store = transaction.objectStore(name);
    const [keys, values] = await Promise.all([
      resultOf(store.getAllKeys()),
      resultOf(store.getAll()),
    ]);
    return new Map(keys.map((key, index) => [String(key), values[index]]));
  };
  const [entries, uses] = await Promise.all([
    readStore<Uint8Array>(ENTRIES),
    readStore<number>(USES),
  ]);
  const usedAt = ([key]: [string, Uint8Array]): number => uses.get(key) ?? 0;
  const sound = [...entries].filter(([, bytes]) => bytes instanceof Uint8Array);
  return new Map(sound.sort((left, right) => usedAt(left) - usedAt(right)));
}

function resultOf<Result>(request: IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
