import { isCoreException } from "../bridge/core.ts";
import type { Compiler } from "../jit/compiler.ts";
import { BUILT_INS } from "../modules/index.ts";
import { nodeFileSystem } from "../node/file-system.ts";
import type { Bytes } from "../vm/bytes.ts";
import { Runner, type ScriptFailure } from "../vm/runner.ts";
import type { Options } from "./arguments.ts";
import { ExitCode, InputError } from "./errors.ts";
import { chunkOf, expandFolder, readInput } from "./input.ts";
import { OutputError, type Output } from "./output.ts";
import { Recording, untilInterrupted } from "./profiling.ts";
import { runTasks } from "./real-time.ts";

/** What running files and the REPL share. */
export interface Session {
  readonly runner: Runner;
  readonly options: Options;
  readonly output: Output;
  /** Called often while a script runs. */
  watch?: () => void;
  /** Tells of a script or a task that has failed. */
  report: (failure: ScriptFailure) => void;
}

/** The two ways to compile hot functions. Neither loads binaryen until it is called. */
export interface Compilers {
  inWorker(): Compiler;
  onTheSpot(): Promise<Compiler>;
}

const TRACEBACK_HEADING = "\nstacktrace:\n";

/** Runs each file whether or not the one before failed, and then perhaps the REPL, in one VM. */
export async function runCommand(
  paths: readonly string[],
  options: Options,
  compilers: Compilers,
  output: Output,
): Promise<ExitCode> {
  const compiler = await chooseCompiler(options, compilers);
  const session = openSession(options, compiler, output);
  let recording: Recording | undefined;
  try {
    const files = paths.flatMap(expandFolder);
    if (options.profile) recording = new Recording(session.runner.machine, options, files);
    const hasRepl = paths.length === 0 || options.interactive;
    const runFiles = (): boolean[] =>
      files.map((path, index) => runFile(session, path, hasRepl && index === files.length - 1));
    const outcomes = recording ? untilInterrupted(runFiles) : runFiles();
    if (!outcomes) return ExitCode.Interrupted;
    if (hasRepl) {
      await (await import("./repl.ts")).runRepl(session);
    }
    return outcomes.includes(false) ? ExitCode.Failure : ExitCode.Success;
  } catch (error) {
    if (error instanceof InputError || error instanceof OutputError) throw error;
    if (options.hostStack) throw error;
    // The VM was stopped in the middle of something, so nothing more can run in it.
    const { runner } = session;
    output.report(describeCrash(runner, error), TRACEBACK_HEADING, runner.machine.traceback());
    return ExitCode.Failure;
  } finally {
    compiler?.close();
    recording?.save();
    if (options.stats) output.report(JSON.stringify(session.runner.stats()), "\n");
  }
}

async function chooseCompiler(
  { jit, jitSync }: Options,
  compilers: Compilers,
): Promise<Compiler | undefined> {
  if (jit === "off") return undefined;
  return jitSync ? compilers.onTheSpot() : compilers.inWorker();
}

function openSession(options: Options, compiler: Compiler | undefined, output: Output): Session {
  const dump = (text: string): void => output.report(text.trimEnd(), "\n");
  const runner = new Runner({
    system: { write: (bytes) => output.write(bytes) },
    files: nodeFileSystem,
    builtIns: BUILT_INS,
    compile: options,
    jit: {
      mode: options.jit,
      threshold: options.jitThreshold,
      compiler,
      dumpIr: options.dumpIr ? dump : undefined,
      dumpWat: options.dumpWat ? dump : undefined,
    },
    stressCollector: options.stressCollector,
    onTaskError: (failure) => session.report(failure),
    onSlice() {
      output.flushIfStale();
      session.watch?.();
    },
  });
  const session: Session = { runner, options, output, report() {} };
  return session;
}

/** Before the REPL, only the script itself is waited for: its tasks go on behind the prompt. */
function runFile(session: Session, path: string, isBeforeRepl = false): boolean {
  const { runner, options, output } = session;
  let hasFailed = false;
  session.report = ({ message, traceback }) => {
    hasFailed = true;
    output.report(message, TRACEBACK_HEADING, traceback);
  };
  try {
    const input = readInput(path);
    const failure = runner.run(chunkOf(input, options), input.label, { args: options.programArgs });
    if (failure) session.report(failure);
    runTasks(session, () => !isBeforeRepl || runner.isSuspended);
    const stranding = failure ? undefined : runner.abandon();
    if (stranding) session.report(stranding);
    return !hasFailed;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    output.report(error.message, "\n");
    return false;
  }
}

/** For what no script can catch. */
function describeCrash(runner: Runner, error: unknown): Bytes {
  // Loading a chunk can run out of memory before there is a thread to fail.
  if (isCoreException(error)) return runner.machine.pendingMessage() ?? "";
  if (error instanceof RangeError && /call stack/i.test(error.message)) {
    return "stack overflow (Node's own stack is full; see its --stack-size)";
  }
  return `internal error: ${String(error)}`;
}
