// One program as a new process of each command, the way that users run it.

import { join } from "node:path";
import type { EngineId, EngineInfo, Failed, ProgramResult } from "../report/results.ts";
import { median } from "../report/statistics.ts";
import { SHORT_RUN_MS } from "../report/targets.ts";
import { inTurns, runProcess } from "./processes.ts";
import type { Program } from "./programs.ts";
import { Failure } from "./session.ts";
import { stageOneRun, write } from "./staging.ts";

export interface Command extends EngineInfo {
  /** What goes before the files. The first word is the host, whose own start is not counted. */
  readonly words: readonly string[];
  /** By default our command has none. `prepare` is called before a program's first round. */
  readonly cache?: {
    readonly folder: string;
    prepare?(files: readonly string[]): void;
    afterRun(): void;
  };
}

export interface Settings {
  readonly timeoutMs: number;
  readonly checksOutput: boolean;
  /** For scratch files. */
  readonly folder: string;
}

/** The user's limit is on programs, and may be shorter than a busy machine takes to start Node. */
const HOST_TIMEOUT_MS = 60_000;

/** `build` is the root of a built checkout. */
export function commandOf(build: string): string[] {
  return [process.execPath, join(build, "dist/cli.cjs")];
}

/** In the order of trust: the first to run a program says what the others must print. */
export function findCommands(luau: string | undefined, otherBuild?: string): Command[] {
  const commands: Command[] = [];
  function add(id: EngineId, name: string, start: readonly string[], ...flags: string[]): void {
    commands.push({ id, label: [name, ...flags].join(" "), words: [...start, ...flags] });
  }
  if (luau) {
    add("luau", "luau", [luau]);
    add("codegen", "luau", [luau], "--codegen");
  }
  add("interpreter", "ours", commandOf("."), "--jit", "off");
  add("jit", "ours", commandOf("."), "--jit", "all");
  if (otherBuild) {
    add("other-interpreter", "other", commandOf(otherBuild), "--jit", "off");
    add("other-jit", "other", commandOf(otherBuild), "--jit", "all");
  }
  return commands;
}

/** Whether one of upstream's programs takes this command longer than a short run. */
export function takesLong(program: Program, words: readonly string[], folder: string): boolean {
  if (!program.supportFolder) return false;
  try {
    runProcess([...words, ...stageOneRun(program, folder)], SHORT_RUN_MS.most);
    return false;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return error.kind === "timed out";
  }
}

/** The times of one program so far. More rounds add to them. */
export class ProcessTrial {
  readonly #program: Program;
  readonly #commands: readonly Command[];
  readonly #settings: Settings;
  readonly #hosts: readonly string[];
  readonly #times = new Map<Command | string, number[]>();
  readonly #failures = new Map<Command, Failed>();
  #expected: string | undefined;
  #rounds = 0;

  constructor(program: Program, commands: readonly Command[], settings: Settings) {
    this.#program = program;
    this.#commands = commands;
    this.#settings = settings;
    this.#hosts = [...new Set(commands.map(({ words }) => words[0]!))];
    this.#expected = program.expected;
    for (const timed of [...commands, ...this.#hosts]) this.#times.set(timed, []);
  }

  /** Runs more rounds, until there have been so many. */
  runUntil(rounds: number): void {
    const { folder } = this.#settings;
    const files = stageOneRun(this.#program, folder);
    // Upstream takes a file of any name, and this is the kind that Node starts on soonest.
    const empty = write(folder, "empty.cjs", "");
    for (const timed of inTurns([...this.#times.keys()], rounds - this.#rounds)) {
      if (typeof timed !== "string") this.#run(timed, files);
      else this.#times.get(timed)!.push(runProcess([timed, empty], HOST_TIMEOUT_MS).milliseconds);
    }
    this.#rounds = Math.max(this.#rounds, rounds);
  }

  get rounds(): number {
    return this.#rounds;
  }

  get result(): ProgramResult {
    const outcomes: ProgramResult["outcomes"] = {};
    for (const command of this.#commands) {
      const hostMs = median(this.#times.get(command.words[0]!)!);
      outcomes[command.id] = this.#failures.get(command) ?? {
        wholeMs: Math.max(median(this.#times.get(command)!) - hostMs, 0),
        samples: this.#rounds,
      };
    }
    return { name: this.#program.name, suite: this.#program.suite, outcomes };
  }

  #run(command: Command, files: readonly string[]): void {
    if (this.#failures.has(command)) return;
    const { timeoutMs, checksOutput } = this.#settings;
    try {
      const expected = checksOutput ? this.#expected : undefined;
      const { words, cache } = command;
      if (this.#times.get(command)!.length === 0) cache?.prepare?.(files);
      const { milliseconds, output } = runProcess(
        [...words, ...files],
        timeoutMs,
        expected,
        cache?.folder,
      );
      cache?.afterRun();
      this.#expected ??= output;
      this.#times.get(command)!.push(milliseconds);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.#failures.set(command, { failure: error.kind, reason: error.message });
    }
  }
}
