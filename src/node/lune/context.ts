import type { Luau, LuauTable } from "../../index.ts";
import type { LuneOptions } from "./options.ts";

/** What the libraries have of the process. */
export interface Surroundings
  extends Required<Omit<LuneOptions, "stdin">>, Pick<LuneOptions, "stdin"> {
  exit(code: number): void;
}

/** What a library is opened with. */
export interface Context extends Surroundings {
  readonly vm: Luau;
  /** Luau's own globals, which no script can have replaced. */
  readonly libraries: LuauTable;
  /** A read-only table of these, as Lune's results are. */
  frozen(contents: object): LuauTable;
  /** What `typeof` gives. */
  typeOf(value: unknown): string;
}
