const PREFIX = "luau-jit playground: ";

/** The page's part of one of a browser's two storages, which may be full or forbidden. */
export class Store {
  readonly #name: "localStorage" | "sessionStorage";

  constructor(name: "localStorage" | "sessionStorage") {
    this.#name = name;
  }

  keys(): string[] {
    const all = this.#attempt((storage) => Object.keys(storage)) ?? [];
    return all.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
  }

  get(key: string): string | undefined {
    return this.#attempt((storage) => storage.getItem(PREFIX + key)) ?? undefined;
  }

  /** Gives whether it could. */
  set(key: string, text: string): boolean {
    return this.#attempt((storage) => (storage.setItem(PREFIX + key, text), true)) ?? false;
  }

  delete(key: string): void {
    this.#attempt((storage) => storage.removeItem(PREFIX + key));
  }

  #attempt<Result>(use: (storage: Storage) => Result): Result | undefined {
    try {
      return use(window[this.#name]);
    } catch {
      return undefined;
    }
  }
}
