import type { Representation } from "./values.ts";

/** After this many attempts at a unit, its loop variables get no types. */
const MAX_ATTEMPTS = 12;

export interface LoopForm {
  readonly form: Representation;
  /** The turns of the loop give this type, so a value of unknown type is to be checked for it. */
  readonly isCheckedOnEntry: boolean;
}

/**
 * The representations of loop variables. Translation assumes one at the loop's header; if a back edge
 * proves it too narrow it widens the entry here, and the unit is translated again.
 */
export class LoopForms {
  readonly #forms = new Map<string, LoopForm>();
  #attempts = 0;
  #hasChanged = true;

  /** Returns whether another attempt at translation is needed, and begins it. */
  needsAttempt(): boolean {
    const hasChanged = this.#hasChanged;
    this.#hasChanged = false;
    this.#attempts++;
    return hasChanged;
  }

  get(key: string): LoopForm | undefined {
    return this.#attempts > MAX_ATTEMPTS
      ? { form: { kind: "any" }, isCheckedOnEntry: false }
      : this.#forms.get(key);
  }

  set(key: string, form: Representation, isCheckedOnEntry: boolean): void {
    this.#forms.set(key, { form, isCheckedOnEntry });
    this.#hasChanged = true;
  }
}
