// The scripts in the folder of rules, as they were last saved.

import { EventEmitter } from "node:events";
import { readdirSync, readFileSync, watch } from "node:fs";
import { basename, join } from "node:path";
import { loadRules, type Rules } from "./game.ts";

const EXTENSION = ".luau";
/** An editor saves a file in several steps. */
const SETTLING_MS = 100;

/** Emits `change` with the name of rules that are new or have been edited. */
export class Rulebook extends EventEmitter<{ change: [name: string] }> {
  readonly #folder: string;
  readonly #rules = new Map<string, Rules>();
  /** As last read, also if it did not load. */
  readonly #sources = new Map<string, Buffer>();

  /** @throws if any rules do not load, or there are none. */
  static async open(folder: string): Promise<Rulebook> {
    const book = new Rulebook(folder);
    for (const file of book.#files()) await book.#read(file);
    if (book.#rules.size === 0) throw new Error(`there is no ${EXTENSION} file in ${folder}`);
    book.#watch();
    return book;
  }

  private constructor(folder: string) {
    super();
    this.#folder = folder;
    // Each room listens.
    this.setMaxListeners(0);
  }

  get names(): string[] {
    return [...this.#rules.keys()];
  }

  get(name: string): Rules | undefined {
    return this.#rules.get(name);
  }

  /** A hidden file is an editor's or the system's, such as the `._NAME` that macOS leaves. */
  #files(): string[] {
    return readdirSync(this.#folder).filter(
      (file) => file.endsWith(EXTENSION) && !file.startsWith("."),
    );
  }

  async #read(file: string): Promise<void> {
    const [name, source] = [basename(file, EXTENSION), readFileSync(join(this.#folder, file))];
    if (this.#sources.get(name)?.equals(source)) return;
    this.#sources.set(name, source);
    this.#rules.set(name, await loadRules(source, file));
    this.emit("change", name);
  }

  #watch(): void {
    const complain = ({ message }: Error): void => console.error(`The old rules go on: ${message}`);
    const readAll = async (): Promise<void> => {
      for (const file of this.#files()) await this.#read(file).catch(complain);
    };
    let timer: NodeJS.Timeout | undefined;
    watch(this.#folder, () => {
      clearTimeout(timer);
      timer = setTimeout(() => void readAll().catch(complain), SETTLING_MS);
    }).on("error", complain);
  }
}
