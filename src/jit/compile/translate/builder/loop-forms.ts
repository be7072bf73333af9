import type { Representation } from "./values.ts";

/** After this many attempts at a loop, its variables get no types. */
const MAX_ATTEMPTS = 12;

export interface LoopForm {
  readonly form: Representation;
  /** The turns of the loop give this type, so a value of unknown type is to be checked for it. */
  readonly isCheckedOnEntry: boolean;
}

const UNTYPED: LoopForm = { form: { kind: "any" }, isCheckedOnEntry: false };

/**
 * What one attempt at translating a loop passes on to the next. Translation assumes a representation
 * for each variable; a back edge that proves it too narrow widens it here, which asks for another attempt.
 */
export class LoopForms {
  /** By register. */
  readonly #forms = new Map<number, LoopForm>();
  #attempts = 1;
  #hasChanged = false;

  formOf(register: number): LoopForm | undefined {
    return this.#attempts > MAX_ATTEMPTS ? UNTYPED : this.#forms.get(register);
  }

  learn(register: number, form: Representation, isCheckedOnEntry: boolean): void {
    this.#forms.set(register, { form, isCheckedOnEntry });
    this.#hasChanged = true;
  }

  /** Ends an attempt. */
  needsAnotherAttempt(): boolean {
    if (!this.#hasChanged) return false;
    this.#hasChanged = false;
    this.#attempts++;
    return true;
  }
}
