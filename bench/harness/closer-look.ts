const MAX_LOOKS = 5;

/**
 * The worst of many noisy ratios is mostly noise. So this yields the item that is worst, for the caller
 * to measure further, and then whichever is worst now, until that is one that has been yielded before.
 */
export function* worstInTurn<Item>(
  items: readonly Item[],
  ratioOf: (item: Item) => number | undefined,
): Generator<Item> {
  const seen = new Set<Item>();
  while (seen.size < MAX_LOOKS) {
    const rated = items.filter((item) => ratioOf(item) !== undefined);
    const [worst] = rated.sort((a, b) => ratioOf(b)! - ratioOf(a)!);
    if (worst === undefined || seen.has(worst)) return;
    seen.add(worst);
    yield worst;
  }
}
