import { LuauError } from "luau-jit";
import { CHUNK_NAME, type Failure, type Progress } from "../progress.ts";

const MAX_LINES = 2000;
const MAX_CHARACTERS = 200_000;
const MAX_ERRORS = 20;
const MAX_ERROR_LENGTH = 4000;
const OWN_FRAME = new RegExp(`^${CHUNK_NAME}:(\\d+)`, "m");

/** The line is that of the innermost frame of the script itself, unless the error has its own. */
export function describeFailure(error: unknown): Failure {
  if (!(error instanceof LuauError)) return { message: String(error) };
  const { message, traceback, file } = error;
  const clipped = [message, traceback.replace(/^(?=.)/gm, "  ")].map((text) =>
    text.slice(0, MAX_ERROR_LENGTH),
  );
  const line = file === CHUNK_NAME ? error.line : Number(OWN_FRAME.exec(traceback)?.[1]);
  return { message: clipped.join("\n").trimEnd(), line: line || undefined };
}

/** A run's output and errors, up to a limit: a script that prints without end must not bury the page. */
export class Transcript {
  text = "";
  readonly #tell: ((progress: Progress) => void) | undefined;
  #lines = 0;
  #errors = 0;
  #isCut = false;

  constructor(tell?: (progress: Progress) => void) {
    this.#tell = tell;
  }

  get hasErrors(): boolean {
    return this.#errors > 0;
  }

  add(line: string): void {
    if (this.#isCut) return;
    const room = this.#lines++ < MAX_LINES ? MAX_CHARACTERS - this.text.length : 0;
    this.#isCut = line.length >= room;
    if (room > 0) this.#append(`${line.slice(0, room)}\n`);
    if (this.#isCut) this.#append("… the rest of the output is left out\n");
  }

  /** Errors have a limit of their own, so that one is shown even after the output has been cut. */
  addError(error: unknown): void {
    if (this.#errors > MAX_ERRORS) return;
    const isTooMany = ++this.#errors > MAX_ERRORS;
    const failure = isTooMany
      ? { message: "… further errors are left out" }
      : describeFailure(error);
    this.text += `${failure.message}\n`;
    this.#tell?.({ kind: "error", ...failure });
  }

  #append(text: string): void {
    this.text += text;
    this.#tell?.({ kind: "output", text });
  }
}
