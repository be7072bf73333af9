// `--watch`. The command may sleep without an event loop, so it looks at the files between ticks. That also
// works with editors that replace a file, and on file systems that send no events.

import { statSync } from "node:fs";
import { LuauError, type LuauOptions, type Luau, type ReloadResult } from "../index.ts";
import { InputError } from "./errors.ts";
import { withExcerpt } from "./input.ts";
import type { Output } from "./output.ts";

type Resolver = NonNullable<LuauOptions["resolveModule"]>;

interface Watched {
  readonly path: string;
  /** Undefined for a module, which the resolver has. */
  readonly read: (() => Uint8Array) | undefined;
  /** Of the file as it was last read, and as it was last seen. */
  loaded: string | undefined;
  seen: string | undefined;
}

/** A file counts as saved when it has been the same twice in a row. */
export const WATCH_MS = 50;
/** Of each list in a report. */
const MAX_NAMES = 5;

export class Watcher {
  readonly #output: Output;
  /** By the name that the VM has for it. */
  readonly #files = new Map<string, Watched>();
  #polledAt = 0;

  constructor(output: Output) {
    this.#output = output;
  }

  /** For just before the file is read. */
  add(name: string, path: string, read?: () => Uint8Array): void {
    const stamp = stampOf(path);
    if (!this.#files.has(name)) this.#files.set(name, { path, read, loaded: stamp, seen: stamp });
  }

  /** A resolver whose modules are watched. */
  around(resolver: Resolver): Resolver {
    return (...question) => {
      const answer = resolver(...question);
      const { name, id } = Object(answer) as { name?: string; id?: string };
      if (name) this.add(name, id && stampOf(id) ? id : name);
      return answer;
    };
  }

  reloadSaved(vm: Luau): void {
    if (Date.now() - this.#polledAt < WATCH_MS) return;
    for (const [name, { read }] of this.#takeSaved()) {
      try {
        this.#output.report(`Reloaded ${name}${summaryOf(vm.reload(name, read?.()))}\n`);
      } catch (error) {
        if (!(error instanceof LuauError || error instanceof InputError)) throw error;
        const reason = error instanceof LuauError ? withExcerpt(error) : error.message;
        this.#output.report(`${reason}\nThe old version of ${name} goes on.\n`);
      }
    }
  }

  /** For when the program has ended. */
  async untilSaved(): Promise<void> {
    this.#output.report("Waiting for a file to change.\n");
    while (this.#takeSaved().length === 0) await new Promise((wake) => setTimeout(wake, WATCH_MS));
  }

  #takeSaved(): [string, Watched][] {
    this.#polledAt = Date.now();
    return [...this.#files].filter(([, file]) => {
      const stamp = stampOf(file.path);
      const isSaved = stamp !== undefined && stamp === file.seen && stamp !== file.loaded;
      file.seen = stamp;
      if (isSaved) file.loaded = stamp;
      return isSaved;
    });
  }
}

function stampOf(path: string): string | undefined {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return undefined;
  }
}

function summaryOf(result: ReloadResult): string {
  const lines = Object.entries(result).map(([what, names]: [string, readonly string[]]) => {
    const more = names.length > MAX_NAMES ? `; ${names.length - MAX_NAMES} more` : "";
    return names.length > 0 ? `\n  ${what}: ${names.slice(0, MAX_NAMES).join("; ")}${more}` : "";
  });
  return lines.join("");
}
