// The JIT's share of the VM's own thread grows with the size of a function, and a tick cannot wait for
// that. So such work is written as a generator, which yields wherever it may be put down.

export type Work<Result = void> = Generator<void, Result>;

/** Some tens of microseconds' worth, before the engine has optimised the code that handles them. */
const ITEMS_PER_STEP = 24;

/** Does all of it now. */
export function finish<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Stops at the first step that ends after the deadline, which is a time of `performance.now`. */
export function workUntil<Result>(
  work: Work<Result>,
  deadline: number,
): IteratorResult<void, Result> {
  for (;;) {
    const step = work.next();
    if (step.done || (deadline !== Infinity && performance.now() >= deadline)) return step;
  }
}

export function* forEachInSteps<Item>(
  items: Iterable<Item>,
  visit: (item: Item, index: number) => void,
): Work {
  let index = 0;
  for (const item of items) {
    if (index % ITEMS_PER_STEP === 0) yield;
    visit(item, index++);
  }
}

export function* mapInSteps<Item, Mapped>(
  items: readonly Item[],
  map: (item: Item, index: number) => Mapped,
): Work<Mapped[]> {
  const mapped: Mapped[] = [];
  yield* forEachInSteps(items, (item, index) => mapped.push(map(item, index)));
  return mapped;
}
