import type { Representation } from "./values.ts";

/** After this many attempts at a unit, its loop variables get no types. */
const MAX_ATTEMPTS = 12;

export interface LoopForm {
  readonly form: Representation;
  /** The turns of the loop give this type, so a value of unknown type is to be checked for it. */
  readonly isCheckedOnEntry: boolean;
}

/** Ends an attempt at translation that has learned enough to be pointless. */
export class Retry extends Error {}

/**
 * What one attempt at translating a unit passes on to the next. Translation assumes a representation
 * for each loop variable; a back edge that proves it too narrow widens it here, which asks for another
 * attempt. So does a metamethod that cannot be inlined after all.
 */
export class Attempts {
  readonly #forms = new Map<string, LoopForm>();
  readonly #needsFrame = new Set<string>();
  #attempts = 0;
  #hasChanged = true;

  /** Returns whether another attempt at translation is needed, and begins it. */
  needsAttempt(): boolean {
    const hasChanged = this.#hasChanged;
    this.#hasChanged = false;
    this.#attempts++;
    return hasChanged;
  }

  formOf(key: string): LoopForm | undefined {
    return this.#attempts > MAX_ATTEMPTS
      ? { form: { kind: "any" }, isCheckedOnEntry: false }
      : this.#forms.get(key);
  }

  needsFrame(site: string): boolean {
    return this.#needsFrame.has(site);
  }

  learnNeedsFrame(site: string): never {
    this.#needsFrame.add(site);
    this.#hasChanged = true;
    // It has no part in the count that bounds the widening of loop variables.
    this.#attempts--;
    throw new Retry();
  }

  learnForm(key: string, form: Representation, isCheckedOnEntry: boolean): void {
    this.#forms.set(key, { form, isCheckedOnEntry });
    this.#hasChanged = true;
  }
}
