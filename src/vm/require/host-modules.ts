import type { Address } from "../../bridge/core.ts";
import type { Chunk } from "../../decoder/index.ts";
import { ResolutionError } from "./file-system.ts";
import type { ModuleFinder } from "./require.ts";
import type { ModuleFile } from "./resolve.ts";
import { RewindableMap } from "../rewinding.ts";
import type { Session } from "../runtime.ts";
import { chunkOf } from "../../api/tools.ts";
import type { ModuleResolver, ModuleSource, Program } from "../../api/types.ts";

/** What a resolver has answered, in its full form. */
export function moduleSourceOf(
  answer: ReturnType<ModuleResolver>,
  request: string,
): ModuleSource | undefined {
  if (answer === undefined || answer === null) return undefined;
  const isBare = typeof answer === "string" || answer instanceof Uint8Array;
  const { name, source } = isBare ? { name: request, source: answer } : answer;
  if (typeof name === "string") return { name, source };
  throw new TypeError("resolveModule must return { name, source } or a program, and at once");
}

/** The modules that the host has registered, and those that its resolver finds. */
export class HostModules implements ModuleFinder {
  /** Code from `loadstring` has the empty name. */
  readonly unnamedRequirer = "@";
  readonly #session: Session;
  readonly #resolver: ModuleResolver | undefined;
  readonly #registered = new RewindableMap<string, ModuleFile>();
  readonly #programs = new RewindableMap<string, Program>();

  constructor(session: Session, resolver: ModuleResolver | undefined) {
    this.#session = session;
    this.#resolver = resolver;
    session.machine.track(this.#registered);
    session.machine.track(this.#programs);
  }

  /** Gives the key under which `require` looks for the module's value. */
  static keyOf(name: string): string {
    return `registered ${name}`;
  }

  register(name: string): void {
    this.#registered.set(name, { path: name, absolutePath: HostModules.keyOf(name) });
  }

  findBuiltIn(request: string): ModuleFile | undefined {
    return this.#registered.get(request);
  }

  resolve(requirer: string, request: string): ModuleFile {
    const found = moduleSourceOf(this.#resolver?.(request, requirer.slice(1)), request);
    if (!found) throw new ResolutionError("no such module");
    const { name, source } = found;
    this.#programs.set(name, source);
    return { path: name, absolutePath: `resolved ${name}` };
  }

  read({ path }: ModuleFile): Chunk {
    return chunkOf(this.#programs.get(path)!, path, this.#session.sources.options);
  }

  globalsForModule(): Address {
    return this.#session.globals.table;
  }
}
