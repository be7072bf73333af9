// The pipeline mostly runs before the engine has optimised it. So what is done for each node uses plain
// loops, and arrays indexed by id: iterators, spreads, maps and sets all cost several times as much there.

/** A table to be indexed by the ids of nodes or blocks. */
export function filled<Entry>(length: number, initial: Entry): Entry[] {
  // oxlint-disable-next-line no-new-array -- `Array.from` takes ten times as long
  return new Array<Entry>(length).fill(initial);
}

/** Drops the items whose entry in `marks` is not `wanted`, in place. */
export function retain(items: { readonly id: number }[], marks: Uint8Array, wanted: number): void {
  let count = 0;
  for (let index = 0; index < items.length; index++) {
    const item = items[index]!;
    if (marks[item.id] === wanted) items[count++] = item;
  }
  if (count < items.length) items.length = count;
}
