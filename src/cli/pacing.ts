// Between two ticks the command sleeps. It lets Node's event loop run only if a script may be awaiting a
// promise, since starting that loop would slow every short script down.

/** Work that yields the milliseconds to sleep for. */
export type Paced<Result = void> = Generator<number, Result>;

/** Runs a stretch of work that does not return to the event loop. */
export type Stretch = <Result>(action: () => Result) => Result;

export async function pace<Result>(
  work: Paced<Result>,
  hasPromises: boolean,
  stretch: Stretch = (action) => action(),
): Promise<Result> {
  if (!hasPromises) return stretch(() => finishBlocking(work));
  while (true) {
    const step = stretch(() => work.next());
    if (step.done) return step.value;
    await new Promise((resolve) => setTimeout(resolve, step.value));
  }
}

function finishBlocking<Result>(work: Paced<Result>): Result {
  while (true) {
    const step = work.next();
    if (step.done) return step.value;
    const never = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    Atomics.wait(never, 0, 0, step.value);
  }
}
