// Generic aliases can compute, so some questions about types have no end. Every step of reasoning is
// taken through a `Budget`, and one that is over it gives the answer that reports nothing.

/** Steps inside one another. Each is a few frames of the host's stack. */
const MAX_DEPTH = 100;
/** So that one hopeless question leaves enough for the others. */
const STEPS_PER_QUESTION = 10_000;
/** With these the time for a module is at worst proportional to its size. */
const STEPS_PER_MODULE = 100_000;
const STEPS_PER_BYTE = 10;

export class Budget {
  #depth = 0;
  #leftForQuestion = 0;
  #leftForModule = 0;

  beginModule(bytes: number): void {
    this.#depth = 0;
    this.#leftForModule = STEPS_PER_MODULE + STEPS_PER_BYTE * bytes;
  }

  get isSpent(): boolean {
    return this.#leftForQuestion <= 0 || this.#leftForModule <= 0;
  }

  step<Answer>(fallback: Answer, compute: () => Answer): Answer {
    if (this.#depth === 0) this.#leftForQuestion = STEPS_PER_QUESTION;
    if (this.#depth >= MAX_DEPTH || this.isSpent) return fallback;
    this.#leftForQuestion--;
    this.#leftForModule--;
    this.#depth++;
    const answer = compute();
    this.#depth--;
    return answer;
  }

  /** A step that is taken once for each key. One that depends on itself gets the fallback. */
  once<Key, Answer>(
    answers: Map<Key, Answer>,
    key: Key,
    fallback: Answer,
    compute: () => Answer,
  ): Answer {
    return (
      answers.get(key) ??
      this.step(fallback, () => {
        answers.set(key, fallback);
        const answer = compute();
        answers.set(key, answer);
        return answer;
      })
    );
  }
}
