// A VM knows a script by its name, and a client by its path. This finds the one from the other.

import { readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { DebugProtocol } from "@vscode/debugprotocol";
import type { Chunk } from "../decoder/index.ts";
import { attempt } from "../jit/attempt.ts";
import { Refusal, type Fields } from "./fields.ts";
import type { Tools } from "./tools.ts";

/** A real path; or for a script that has no file, the number by which a client asks for its text. */
export type FileKey = string | number;

/** The command names a script without one, if it was given so. */
const EXTENSIONS = ["", ".luau", ".lua"];

export class Files {
  /** What names are relative to, if somebody has said. */
  #root: string | undefined;
  usesUris = false;
  readonly #tools: Tools;
  /** The paths that the client has used, by their real paths. It may be on another machine. */
  readonly #spellings = new Map<string, string>();
  readonly #paths = new Map<string, string | undefined>();
  readonly #numbers = new WeakMap<Chunk, number>();
  readonly #texts = new Map<number, WeakRef<Chunk>>();
  #count = 0;

  constructor(tools: Tools, root: string | undefined) {
    this.#tools = tools;
    this.#root = root;
  }

  setRoot(root: string): void {
    this.#root = root;
    this.#paths.clear();
  }

  /** For a `Source` of the protocol. */
  keyOfSource(source: Fields): FileKey {
    const reference = source.optionalInteger("sourceReference");
    if (reference) return reference;
    const given = source.text("path");
    const path = given.startsWith("file:") ? fileURLToPath(given) : given;
    const real = realPathOf(path);
    if (!this.#spellings.has(real)) this.#paths.clear();
    this.#spellings.set(real, path);
    return real;
  }

  /** `name` is undefined for a string that a script has loaded. */
  keyOf(name: string | undefined, chunk: Chunk): FileKey {
    if (name !== undefined && !this.#paths.has(name)) this.#paths.set(name, this.#find(name));
    const path = name === undefined ? undefined : this.#paths.get(name);
    if (path) return path;
    if (!this.#numbers.has(chunk)) this.#numbers.set(chunk, ++this.#count);
    return this.#numbers.get(chunk)!;
  }

  describe(key: FileKey, chunkName: string, chunk: Chunk): DebugProtocol.Source {
    if (typeof key === "string") {
      const path = this.#spellings.get(key) ?? key;
      return { name: basename(path), path: this.usesUris ? pathToFileURL(path).href : path };
    }
    if (!this.#tools.sourceOf(chunk)) return { name: chunkName, presentationHint: "deemphasize" };
    this.#texts.set(key, new WeakRef(chunk));
    return { name: chunkName, sourceReference: key };
  }

  /** The file as it is now. */
  read(key: FileKey): Uint8Array | undefined {
    return typeof key === "string" && isFile(key) ? attempt(() => readFileSync(key)) : undefined;
  }

  textOf(reference: number): string {
    const chunk = this.#texts.get(reference)?.deref();
    if (!chunk) throw new Refusal(`there is no source ${reference}`);
    return new TextDecoder().decode(this.#tools.sourceOf(chunk)!.bytes);
  }

  /** Without a root, it tries the working directory and then the folders above each file that the client has named. */
  #find(name: string): string | undefined {
    const folders = [...this.#spellings].flatMap((paths) => paths.flatMap(foldersAbove));
    const roots = this.#root === undefined ? [".", ...new Set(folders)] : [this.#root];
    for (const root of roots) {
      for (const extension of EXTENSIONS) {
        const path = realPathOf(resolve(root, name + extension));
        if (this.#spellings.has(path) || isFile(path)) return path;
      }
    }
    // The root is one on the client's machine.
    const isRemote = this.#root !== undefined && !attempt(() => statSync(this.#root!));
    return isRemote ? resolve(this.#root!, name) : undefined;
  }
}

function realPathOf(path: string): string {
  return attempt(() => realpathSync.native(path)) ?? resolve(path);
}

function isFile(path: string): boolean {
  return attempt(() => statSync(path, { throwIfNoEntry: false })?.isFile()) ?? false;
}

function foldersAbove(path: string): string[] {
  const folder = dirname(path);
  return folder === path ? [] : [folder, ...foldersAbove(folder)];
}
