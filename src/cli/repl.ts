import {
  LuauError,
  LuauHandle,
  type LuauFunction,
  type LuauTable,
  type LuauThread,
} from "../index.ts";
import { complete } from "./completion.ts";
import { STDIN_NAME } from "./input.ts";
import { watchForInterrupt } from "./keyboard.ts";
import { pace, type Paced } from "./pacing.ts";
import { isUnfinished, type Session } from "./session.ts";
import { WATCH_MS } from "./watch.ts";

const PROMPT = "> ";
const CONTINUATION_PROMPT = ">> ";
const FORWARDER = "local target = ... return function(...) target(...) end";
const INTERRUPTED = "Execution interrupted";

/**
 * Goes on with the globals of `script`, if one has run. Like upstream's, it prints its errors on standard
 * output, and prompts only at a terminal.
 */
export async function runRepl(session: Session, script?: LuauThread): Promise<void> {
  // Running a file should not pay for loading this.
  const { createInterface } = await import("node:readline");
  const { vm, output } = session;
  const { globals } = script ?? vm.spawn("", { environment: session.environment });
  const isTerminal = Boolean(process.stdin.isTTY && process.stdout.isTTY);
  const reader = createInterface({
    input: process.stdin,
    output: isTerminal ? process.stdout : undefined,
    crlfDelay: Infinity,
    completer: (line: string) => complete(globals, line),
  });
  /** The lines of a statement that is not finished, and why it is not. */
  let pending: { source: string; error: LuauError } | undefined;
  const prompt = (): void => {
    output.flush();
    reader.setPrompt(pending ? CONTINUATION_PROMPT : PROMPT);
    if (isTerminal) reader.prompt();
  };
  const report = (error: LuauError): void => output.print(error.message, "\n");

  session.report = ({ message, traceback }) =>
    output.print(message, "\nstack backtrace:\n", traceback, "\n");

  // Tasks go on while the prompt waits. What they throw is for the command to deal with.
  let timer: NodeJS.Timeout | undefined;
  let crash: { thrown: unknown } | undefined;
  const tickLater = (): void => {
    clearTimeout(timer);
    const pause = session.pause ?? (session.watcher && WATCH_MS);
    if (pause !== undefined) timer = setTimeout(tickBehindPrompt, pause);
  };
  const tickBehindPrompt = (): void => {
    const keyboard = watchKeyboard(session, isTerminal);
    try {
      session.tick();
      output.flush();
      tickLater();
    } catch (thrown) {
      crash = { thrown };
      reader.close();
    } finally {
      keyboard.close();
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
    const entry = compileEntry(source, session, globals);
    if (!(entry instanceof LuauError)) {
      clearTimeout(timer);
      // Until the next prompt, keys are for `watchKeyboard` to read.
      if (isTerminal) reader.pause();
      await pace(evaluate(entry, session, globals, isTerminal), session.hasPromises);
    } else if (entry.isIncomplete) {
      pending = { source, error: entry };
    } else {
      report(entry);
    }
    prompt();
    tickLater();
  }
  clearTimeout(timer);
  if (crash) throw crash.thrown;
  if (isTerminal) output.print("\n");
  if (pending) report(pending.error);
  if (!isTerminal) await pace(session.runTasks(), session.hasPromises);
}

/** An entry is a list of expressions if it can be, and otherwise statements. */
function compileEntry(
  source: string,
  { vm }: Session,
  environment: LuauTable,
): LuauFunction | LuauError {
  const attempt = (text: string): LuauFunction | LuauError => {
    try {
      return vm.load(text, { name: STDIN_NAME, environment });
    } catch (error) {
      if (error instanceof LuauError && error.kind === "syntax") return error;
      throw error;
    }
  };
  const expressions = attempt(`return ${source}`);
  if (!(expressions instanceof LuauError)) return expressions;
  const statements = attempt(source);
  // `1 +` can never be a statement, but may yet be an expression.
  const isHopeless = statements instanceof LuauError && !statements.isIncomplete;
  return isHopeless && expressions.isIncomplete ? expressions : statements;
}

/** An entry that waits is waited for. What it returns goes to `_PRETTYPRINT`, or else to `print`. */
function* evaluate(
  entry: LuauFunction,
  session: Session,
  globals: LuauTable,
  isTerminal: boolean,
): Paced {
  const { vm } = session;
  const { wasInterrupted, close } = watchKeyboard(session, isTerminal);
  try {
    const script = vm.spawn(entry);
    if (script.status !== "failed")
      yield* session.runTasks(() => isUnfinished(script) && !wasInterrupted());
    if (isUnfinished(script) && wasInterrupted()) session.cancel(script, INTERRUPTED);
    session.abandon(script);
    const { results } = script;
    const own = new Map(results.length > 0 ? globals : undefined);
    const printer = [
      own.get("_PRETTYPRINT"),
      own.get("print"),
      session.environment.get("print"),
    ].find((value) => typeof value === "function");
    if (results.length > 0) {
      // Only a function of the VM can be a task, and this may be the host's.
      const task = isOfVm(printer) ? printer : vm.run(FORWARDER, { args: [printer] });
      session.abandon(vm.spawn(task, { args: results }));
    }
    // So that a later entry can see that what this one made has been collected.
    for (const value of [entry, script, ...results, ...own.values()])
      if (isOfVm(value)) value.dispose();
  } finally {
    close();
  }
}

/** As against a plain value, or an instance or a function of the host's. */
function isOfVm(value: unknown): value is LuauHandle | LuauFunction {
  return value instanceof LuauHandle || (typeof value === "function" && "async" in value);
}

/** At a terminal, and until this is closed, Ctrl-C is an error in the code that is running. */
function watchKeyboard(
  session: Session,
  isTerminal: boolean,
): { wasInterrupted: () => boolean; close: () => void } {
  let presses = 0;
  const keyboard = isTerminal ? watchForInterrupt(() => presses++) : undefined;
  session.watch = () => {
    const before = presses;
    keyboard?.poll();
    if (presses > before) throw new LuauError("runtime", INTERRUPTED);
  };
  return {
    wasInterrupted: () => (keyboard?.poll(), presses > 0),
    close() {
      session.watch = undefined;
      keyboard?.close();
    },
  };
}
