import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { Request, takeReply, type Reply } from "./protocol.ts";

export type FailureKind =
  | "cannot run"
  | "wrong result"
  | "timed out"
  | "never settles"
  | "slower than the interpreter";

/** Why an engine has no time for a program. */
export class Failure extends Error {
  constructor(
    readonly kind: FailureKind,
    reason: string,
  ) {
    super(reason);
  }
}

export interface Run extends Reply {
  readonly milliseconds: number;
}

export const MAX_REASON_LENGTH = 200;

/** That of every process that is timed. */
export const ENVIRONMENT = {
  ...process.env,
  // Without a home, upstream's REPL leaves the user's history alone.
  HOME: undefined,
  USERPROFILE: undefined,
  // No engine gets V8 flags.
  NODE_OPTIONS: undefined,
  // Node would read them as it starts, which takes a long and unsteady time.
  NODE_EXTRA_CA_CERTS: undefined,
  // What is to have a cache is given one of its own.
  LUAU_JIT_CACHE: "off",
};

/** One engine's process, with one program in it. */
export class Session {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #timeoutMs: number;
  readonly #closed: Promise<void>;
  #hasClosed = false;
  #output = "";
  #errors = "";
  #wake = (): void => {};

  constructor([command, ...words]: readonly string[], timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
    const child = (this.#child = spawn(command!, words, { env: ENVIRONMENT }));
    child.stdout.setEncoding("utf8").on("data", (text: string) => {
      this.#output += text;
      this.#wake();
    });
    child.stderr.setEncoding("utf8").on("data", (text: string) => (this.#errors += text));
    child.on("error", (error) => (this.#errors += error.message));
    // A process that has died explains itself better than the broken pipe does.
    child.stdin.on("error", () => {});
    this.#closed = new Promise((resolve) =>
      child.on("close", (code, signal) => {
        if (code !== 0 && !child.killed) this.#errors += `\nended with ${signal ?? code}`;
        this.#hasClosed = true;
        this.#wake();
        resolve();
      }),
    );
  }

  /** @throws {Failure} */
  async run(request: string): Promise<Run> {
    this.#child.stdin.write(`${request}\n${Request.endReply}\n`);
    const reply = await this.#nextReply();
    if (reply?.seconds !== undefined) return { ...reply, milliseconds: reply.seconds * 1000 };
    await this.close();
    // Upstream's REPL prints an error where the program's output goes, before a backtrace.
    const printed = reply?.output.match(/(.*)\nstack backtrace:/)?.[1];
    const reason = this.#errors.trim().split("\n")[0] || printed || "it gave no time";
    throw new Failure("cannot run", reason.slice(0, MAX_REASON_LENGTH));
  }

  /** The most that the whole process has had resident. Only Linux tells. */
  peakBytes(): number | undefined {
    const path = `/proc/${this.#child.pid}/status`;
    const kilobytes = existsSync(path) && readFileSync(path, "utf8").match(/^VmHWM:\s*(\d+)/m)?.[1];
    return kilobytes ? Number(kilobytes) * 1024 : undefined;
  }

  close(): Promise<void> {
    this.#child.kill("SIGKILL");
    return this.#closed;
  }

  async #nextReply(): Promise<Reply | undefined> {
    let isLate = false;
    const timer = setTimeout(() => {
      isLate = true;
      this.#wake();
    }, this.#timeoutMs);
    try {
      while (true) {
        const taken = takeReply(this.#output);
        if (taken) {
          this.#output = taken.rest;
          return taken.reply;
        }
        if (this.#hasClosed) return undefined;
        if (isLate) throw new Failure("timed out", `a run took over ${this.#timeoutMs / 1000} s`);
        await new Promise<void>((resolve) => (this.#wake = resolve));
      }
    } finally {
      clearTimeout(timer);
    }
  }
}
