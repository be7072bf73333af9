import { createInterface } from "node:readline";
import { CompileError, compileChunk } from "../compiler/index.ts";
import type { Chunk } from "../decoder/index.ts";
import { joinBytes } from "../vm/bytes.ts";
import { describeCompileError, STDIN_LABEL } from "../vm/loading/sources.ts";
import { complete } from "./completion.ts";
import { watchForInterrupt } from "./keyboard.ts";
import { pauseBeforeTick, runTasks } from "./real-time.ts";
import type { Session } from "./run.ts";

const PROMPT = "> ";
const CONTINUATION_PROMPT = ">> ";
const INTERRUPTED = "Execution interrupted";

/** Like upstream's, it prints its errors on standard output, and prompts only at a terminal. */
export async function runRepl(session: Session): Promise<void> {
  const { runner, output } = session;
  // So that their names can be completed.
  runner.machine.builtIns.defineGlobals(() => true);
  const isTerminal = Boolean(process.stdin.isTTY && process.stdout.isTTY);
  const reader = createInterface({
    input: process.stdin,
    output: isTerminal ? process.stdout : undefined,
    crlfDelay: Infinity,
    completer: (line: string) => complete(runner.machine, runner.globals, line),
  });
  /** The lines of a statement that is not finished, and why it is not. */
  let pending: { source: string; error: CompileError } | undefined;
  const prompt = (): void => {
    output.flush();
    reader.setPrompt(pending ? CONTINUATION_PROMPT : PROMPT);
    if (isTerminal) reader.prompt();
  };
  const report = (error: CompileError): void =>
    output.write(joinBytes(describeCompileError(error, STDIN_LABEL), "\n"));

  session.report = ({ message, traceback }) =>
    output.write(joinBytes(message, "\nstack backtrace:\n", traceback, "\n"));

  // Tasks go on while the prompt waits. What they throw is for the command to deal with.
  let timer: NodeJS.Timeout | undefined;
  let crash: { thrown: unknown } | undefined;
  const tickLater = (): void => {
    clearTimeout(timer);
    const pause = pauseBeforeTick(runner);
    if (pause !== undefined) timer = setTimeout(tickBehindPrompt, pause);
  };
  const tickBehindPrompt = (): void => {
    try {
      interruptibly(session, isTerminal, () => runner.tick());
      output.flush();
      tickLater();
    } catch (thrown) {
      crash = { thrown };
      reader.close();
    }
  };

  reader.on("SIGINT", () => {
    pending = undefined;
    reader.write(null, { ctrl: true, name: "e" });
    reader.write(null, { ctrl: true, name: "u" });
    prompt();
  });

  prompt();
  tickLater();
  for await (const line of reader) {
    const source = pending ? `${pending.source}\n${line}` : line.replace(/^\ufeff/, "");
    pending = undefined;
    const entry = compileEntry(source, session);
    if (!(entry instanceof CompileError)) evaluate(entry, session, isTerminal);
    else if (entry.isIncomplete) pending = { source, error: entry };
    else report(entry);
    prompt();
    tickLater();
  }
  clearTimeout(timer);
  if (crash) throw crash.thrown;
  if (isTerminal) output.write(joinBytes("\n"));
  if (pending) report(pending.error);
  if (!isTerminal) runTasks(session);
}

/** An entry is a list of expressions if it can be, and otherwise statements. */
function compileEntry(source: string, { options }: Session): Chunk | CompileError {
  const attempt = (text: string): Chunk | CompileError => {
    try {
      return compileChunk(text, options);
    } catch (error) {
      if (error instanceof CompileError) return error;
      throw error;
    }
  };
  const expressions = attempt(`return ${source}`);
  if (!(expressions instanceof CompileError)) return expressions;
  const statements = attempt(source);
  // `1 +` can never be a statement, but may yet be an expression.
  const isHopeless = statements instanceof CompileError && !statements.isIncomplete;
  return isHopeless && expressions.isIncomplete ? expressions : statements;
}

/** An entry that waits is waited for. */
function evaluate(chunk: Chunk, session: Session, isTerminal: boolean): void {
  const { runner } = session;
  interruptibly(session, isTerminal, (wasInterrupted) => {
    let failure = runner.run(chunk, STDIN_LABEL, { keepsGlobals: true });
    if (!failure) {
      runTasks(session, () => runner.isSuspended && !wasInterrupted());
      failure =
        runner.isSuspended && wasInterrupted() ? runner.cancel(INTERRUPTED) : runner.abandon();
    }
    failure ??= runner.printResults();
    if (failure) session.report(failure);
  });
}

/** At a terminal, Ctrl-C is an error in the code that is running. */
function interruptibly(
  session: Session,
  isTerminal: boolean,
  action: (wasInterrupted: () => boolean) => void,
): void {
  const { core, heap } = session.runner.machine;
  let presses = 0;
  const keyboard = isTerminal ? watchForInterrupt(() => presses++) : undefined;
  const wasInterrupted = (): boolean => (keyboard?.poll(), presses > 0);
  session.watch = () => {
    const before = presses;
    keyboard?.poll();
    if (presses > before) core.raiseRuntimeError(heap.intern(INTERRUPTED));
  };
  try {
    action(wasInterrupted);
  } finally {
    session.watch = undefined;
    keyboard?.close();
  }
}
