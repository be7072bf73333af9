import { LuauError, type JitCompiler, type Luau, type LuauThread } from "../index.ts";
import { blockingCompiler, ProcessExit, scriptFile, workerCompiler } from "../node/index.ts";
import type { Options } from "./options.ts";
import { userCache } from "./cache.ts";
import { ExitCode, InputError } from "./errors.ts";
import { blaming, loadHost } from "./host.ts";
import {
  expandFolder,
  expandTool,
  isBuiltProgram,
  nameOf,
  readBuiltProgram,
  readInput,
  reading,
  STANDARD_STREAM,
} from "./input.ts";
import { OutputError, type Output } from "./output.ts";
import { pace, type Paced } from "./pacing.ts";
import { catchSignals, Interruption, type Signals } from "./interruption.ts";
import { startRecordings, type Recording } from "./recordings.ts";
import { runRepl } from "./repl.ts";
import { isUnfinished, Session, type Failure } from "./session.ts";
import { Watcher } from "./watch.ts";

const TRACEBACK_HEADING = "\nstacktrace:\n";

/**
 * Runs each file whether or not the one before failed, and then perhaps the REPL, in one VM. With `onTrained`
 * it is a training run, and that is called with the name of the script if it succeeds.
 */
export async function runCommand(
  paths: readonly string[],
  options: Options,
  output: Output,
  onTrained?: (vm: Luau, name: string | undefined) => Promise<void>,
  watcher?: Watcher,
): Promise<ExitCode> {
  const host = options.host === undefined ? undefined : await loadHost(options.host);
  const compiler = onTrained ? undefined : await chooseCompiler(options);
  const hasRepl = paths.length === 0 || options.interactive === true;
  // What is typed at a prompt is not for the disk.
  const cache = options.cache && !hasRepl && !onTrained ? userCache() : undefined;
  const settings = { ...host?.options, compiler, cache, training: Boolean(onTrained) };
  const open = (): Session => new Session(options, settings, output, watcher);
  const session = host ? await blaming(options.host!, open) : open();
  let recordings: Recording[] = [];
  let signals: Signals | undefined;
  let hasFailed = false;
  let hasCrashed = false;
  session.report = ({ message, traceback }) => {
    hasFailed = true;
    output.report(message, TRACEBACK_HEADING, traceback);
  };
  try {
    const files = paths.flatMap(options.lune ? expandTool : expandFolder);
    options.debugging?.attach(session.vm);
    if (host) await host.prepare(session.vm);
    options.debugging?.enter();
    recordings = startRecordings(session, files);
    // A debugger's requests come by the event loop too.
    const hasPromises = session.hasPromises || options.debugging !== undefined;
    if (recordings.length > 0) signals = await catchSignals(session, hasPromises);
    const exitCode = await untilExit(async () => {
      const scripts = await pace(runFiles(session, files, hasRepl), hasPromises, signals?.stretch);
      if (hasRepl) await signals?.close();
      hasFailed ||= scripts.includes(undefined);
      if (hasRepl) await runRepl(session, scripts.findLast(Boolean));
      return hasFailed ? ExitCode.Failure : ExitCode.Success;
    });
    if (exitCode === ExitCode.Success) await onTrained?.(session.vm, session.scriptName);
    return exitCode;
  } catch (error) {
    if (error instanceof InputError || error instanceof OutputError) throw error;
    hasCrashed = !(error instanceof LuauError);
    if (options.hostStack) throw error;
    const { message, traceback } =
      error instanceof LuauError ? session.failureOf(error) : describeCrash(error);
    output.report(message, TRACEBACK_HEADING, traceback);
    return ExitCode.Failure;
  } finally {
    // Nothing can be asked of a VM that has crashed.
    if (!hasCrashed) for (const save of recordings) save();
    await signals?.close();
    if (!hasCrashed && options.stats) output.report(JSON.stringify(session.vm.stats()), "\n");
    // This leaves what is still waiting for the compiler to the cache, so the compiler is closed last.
    session.vm.dispose();
    compiler?.close();
  }
}

/** Once the program has ended, a file that is saved makes it run again. One with a REPL ends with that. */
export async function watchCommand(
  paths: readonly string[],
  options: Options,
  output: Output,
): Promise<ExitCode> {
  if (paths.includes(STANDARD_STREAM))
    throw new InputError("--watch needs files, and not standard input");
  for (;;) {
    const watcher = new Watcher(output);
    const exitCode = await runCommand(paths, options, output, undefined, watcher);
    if (paths.length === 0 || options.interactive || exitCode === ExitCode.Interrupted)
      return exitCode;
    await watcher.untilSaved();
  }
}

/** Gives the code that Ctrl-C or the script's `process.exit` asks for, if either ends the action. */
async function untilExit(action: () => Promise<ExitCode>): Promise<ExitCode> {
  try {
    return await action();
  } catch (error) {
    if (error instanceof ProcessExit) return error.code;
    if (error instanceof Interruption) return ExitCode.Interrupted;
    throw error;
  }
}

/** Neither loads binaryen until there is something to compile. */
async function chooseCompiler({ jit, jitSync }: Options): Promise<JitCompiler | undefined> {
  if (jit === "off") return undefined;
  return jitSync ? blockingCompiler() : workerCompiler();
}

function* runFiles(
  session: Session,
  paths: readonly string[],
  hasRepl: boolean,
): Paced<(LuauThread | undefined)[]> {
  const scripts = [];
  for (const [index, path] of paths.entries()) {
    scripts.push(yield* runFile(session, path, hasRepl && index === paths.length - 1));
  }
  return scripts;
}

/**
 * Gives the script's thread, unless it could not be started. Before the REPL, only the script itself is
 * waited for: its tasks go on behind the prompt.
 */
function* runFile(
  session: Session,
  path: string,
  isBeforeRepl: boolean,
): Paced<LuauThread | undefined> {
  const { vm, options, output } = session;
  try {
    session.watcher?.add(nameOf(path), scriptFile(path).name, () => readInput(path).source);
    const { name, source } = isBuiltProgram(path)
      ? { name: undefined, source: readBuiltProgram(path) }
      : readInput(path);
    const main = reading(() => vm.load(source, { name, environment: session.environment }));
    session.scriptName = name;
    const script = vm.spawn(main, { args: options.programArgs });
    main.dispose();
    yield* session.runTasks(() => !isBeforeRepl || isUnfinished(script));
    session.abandon(script);
    return script;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    output.report(error.message, "\n");
    return undefined;
  }
}

/** For what no script can catch. */
function describeCrash(error: unknown): Failure {
  const { cause = error, traceback = "" } = error as { cause?: unknown; traceback?: string };
  const isOverflow = cause instanceof RangeError && /call stack/i.test(cause.message);
  const message = isOverflow
    ? "stack overflow (Node's own stack is full; see its --stack-size)"
    : `internal error: ${String(cause)}`;
  return { message, traceback };
}
