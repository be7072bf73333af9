// `process.exec` and `process.create`.

import { spawn, type ChildProcess, type SpawnOptions } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { Socket } from "node:net";
import { constants, homedir } from "node:os";
import type { Readable, Writable } from "node:stream";
import { bytesToString, type LuauTable } from "../../../index.ts";
import { functionsOf, type Argument } from "../arguments.ts";
import { ByteReader } from "../byte-reader.ts";
import type { Context } from "../context.ts";
import { closeEnds, takePipe } from "../pipes.ts";
import { describeFailure } from "../system-errors.ts";

/** What becomes of a child's output, in Lune's words and in Node's. `inherit` both shows and keeps it. */
const OUTPUTS = { default: "pipe", inherit: "pipe", forward: "inherit", none: "ignore" } as const;
const OUTPUT_NAMES = Object.keys(OUTPUTS) as (keyof typeof OUTPUTS)[];
const DEFAULT_SHELL = process.platform === "win32" ? "powershell" : "/bin/sh";
const DEFAULT_READ_SIZE = 1024;
/** What `status` gives for any signal. */
const KILLED = 9;
/** As a shell reports a signal, added to its number. */
const SIGNAL_BASE = 128;

type Stdio = "pipe" | "inherit" | "ignore";

interface Command extends Pick<SpawnOptions, "cwd" | "env"> {
  readonly program: string;
  readonly args: readonly string[];
}

interface Child {
  readonly process: ChildProcess;
  /** Standard output and standard error, where they are piped. */
  readonly outputs: readonly (Readable | null | undefined)[];
  /** It is rejected if the program could not be started. */
  readonly exit: Promise<[code: number | null, signal: NodeJS.Signals]>;
}

export function exec(
  context: Context,
  program: Argument,
  args: Argument,
  options: Argument,
): Promise<LuauTable> {
  const stdio = options.field("stdio");
  const isOneWord = typeof stdio.value === "string";
  const input = isOneWord ? undefined : stdio.field("stdin").given?.bytes();
  const streams = (["stdout", "stderr"] as const).map((name) => {
    const kind = (isOneWord ? stdio : stdio.field(name)).given?.choice(OUTPUT_NAMES) ?? "default";
    const isRelayed = kind === "forward" && context.isRedirected;
    const echo = kind === "inherit" || isRelayed ? context[name] : undefined;
    return { stdio: isRelayed ? "pipe" : OUTPUTS[kind], echo, isKept: !isRelayed } as const;
  });
  const child = start(commandOf(program, args, options), [
    input ? "pipe" : "ignore",
    ...streams.map((stream) => stream.stdio),
  ]);
  child.process.stdin?.end(input);
  const [stdout, stderr] = streams.map(({ echo, isKept }, index) =>
    gather(child.outputs[index], echo, isKept),
  );
  return Promise.all([child.exit, stdout, stderr]).then(([[status, signal], stdout, stderr]) => {
    const code = status ?? SIGNAL_BASE + constants.signals[signal];
    return context.frozen({ ok: code === 0, code, stdout, stderr });
  });
}

async function gather(
  stream: Readable | null | undefined,
  echo: ((bytes: Uint8Array) => void) | undefined,
  isKept: boolean,
): Promise<string> {
  const chunks: Buffer[] = [];
  for await (const chunk of stream ?? []) {
    if (isKept) chunks.push(chunk);
    echo?.(chunk);
  }
  return bytesToString(Buffer.concat(chunks));
}

export function create(
  context: Context,
  program: Argument,
  args: Argument,
  options: Argument,
): LuauTable | Promise<unknown> {
  const child = start(commandOf(program, args, options), ["pipe", "pipe", "pipe"]);
  // Node tells why only later.
  if (child.process.pid === undefined) {
    for (const stream of child.outputs) stream?.destroy();
    return child.exit;
  }
  const [stdout, stderr] = child.outputs.map((stream) => readerOf(context, stream!));
  return context.frozen({
    stdin: writerOf(context, child.process.stdin!),
    stdout,
    stderr,
    ...functionsOf(context, {
      kill: () => void child.process.kill("SIGKILL"),
      status: () =>
        child.exit.then(([code]) => context.frozen({ ok: code === 0, code: code ?? KILLED })),
    }),
  });
}

function readerOf(context: Context, stream: Readable): LuauTable {
  const reader = new ByteReader(stream);
  const orNil = (bytes: string): string | undefined => bytes || undefined;
  return context.frozen(
    functionsOf(context, {
      read(_self, size) {
        const bytes = reader.some(size.given?.integer(0) ?? DEFAULT_READ_SIZE);
        return typeof bytes === "string" ? orNil(bytes) : bytes.then(orNil);
      },
      readToEnd: () => reader.rest(),
    }),
  );
}

function writerOf(context: Context, stream: Writable): LuauTable {
  const write = (bytes: Uint8Array): Promise<void> =>
    new Promise((resolve, reject) => {
      stream.write(bytes, (error) => {
        if (error) reject(new Error("the child's input is closed", { cause: error }));
        else resolve();
      });
    });
  return context.frozen(
    functionsOf(context, {
      write: (_self, data) => write(data.bytes()),
      close: () => void stream.end(),
    }),
  );
}

function commandOf(program: Argument, args: Argument, options: Argument): Command {
  const words = [program.text(), ...args.entries().map(([, word]) => word.text())];
  const [folder, shell] = [options.field("cwd"), options.field("shell")];
  const cwd = folder.given?.text().replace(/^~(?=$|[/\\])/, homedir);
  if (cwd !== undefined && !existsSync(cwd)) folder.refuse(`'${cwd}' does not exist`);
  const variables = options.field("env").entries();
  const env = {
    ...process.env,
    ...Object.fromEntries(variables.map(([name, value]) => [name.text(), value.text()])),
  };
  if (!shell.given || shell.value === false)
    return { program: words[0]!, args: words.slice(1), cwd, env };
  // As in Lune, the words are not quoted: they are the shell's to read.
  const interpreter = shell.value === true ? DEFAULT_SHELL : shell.text();
  return { program: interpreter, args: ["-c", words.join(" ")], cwd, env };
}

function start({ program, args, cwd, env }: Command, stdio: readonly Stdio[]): Child {
  const pipes = stdio.map((kind, index) => (kind === "pipe" && index > 0 ? takePipe() : undefined));
  let child: ChildProcess;
  try {
    child = spawn(program, args, {
      cwd,
      env,
      stdio: stdio.map((kind, index) => pipes[index]?.writer ?? kind),
    });
  } catch (error) {
    closeEnds(pipes, "reader");
    throw error;
  } finally {
    closeEnds(pipes, "writer");
  }
  // A child need not read its input.
  child.stdin?.on("error", () => {});
  const outputs = [child.stdout, child.stderr].map((stream, index) => {
    const pipe = pipes[index + 1];
    return pipe ? new Socket({ fd: pipe.reader, writable: false }) : stream;
  });
  const exit = once(child, "exit").catch((error) => Promise.reject(describeFailure(error)));
  // No script may ever ask.
  exit.catch(() => {});
  return { process: child, outputs, exit: exit as Child["exit"] };
}
