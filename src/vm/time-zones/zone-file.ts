// Zones that are given by a file, as in `TZ=:/etc/localtime`. The format is TZif, from version 2 on.

import { readRule } from "./rule.ts";
import { zoneOf, type Period, type TimeZone } from "./zone.ts";

const MAGIC = /^TZif[2-9]/;
const COUNTS_OFFSET = 20;
const HEADER_SIZE = 44;
const PERIOD_SIZE = 6;

/** The offsets of the parts of one of a file's two blocks, which differ in the size of a time. */
function layoutOf(view: DataView, header: number, timeSize: number) {
  const count = (index: number): number => view.getUint32(header + COUNTS_OFFSET + 4 * index);
  const [flags, leaps, changes, periodCount] = [count(0) + count(1), count(2), count(3), count(4)];
  const times = header + HEADER_SIZE;
  const indices = times + changes * timeSize;
  const periods = indices + changes;
  const names = periods + periodCount * PERIOD_SIZE;
  const end = names + count(5) + leaps * (timeSize + 4) + flags;
  return { changes, times, indices, periods, names, end };
}

/** @throws {RangeError} if the bytes are not such a file. */
export function zoneInFile(bytes: Uint8Array): TimeZone {
  const text = new TextDecoder("latin1").decode(bytes);
  if (!MAGIC.test(text)) throw new RangeError("not a zone file");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const { changes, times, indices, periods, names, end } = layoutOf(
    view,
    layoutOf(view, 0, 4).end,
    8,
  );
  const periodOf = (index: number): Period => {
    const at = periods + index * PERIOD_SIZE;
    const start = names + view.getUint8(at + 5);
    const name = text.slice(start, text.indexOf("\0", start));
    return { offset: view.getInt32(at), isDaylightSaving: view.getUint8(at + 4) !== 0, name };
  };
  const first = periodOf(0);
  const history = Array.from({ length: changes }, (_, index) => ({
    from: Number(view.getBigInt64(times + 8 * index)),
    period: periodOf(view.getUint8(indices + index)),
  }));
  const future = readRule(text.slice(end).trim());
  return zoneOf((time) => {
    const latest = history.findLast(({ from }) => from <= time);
    return future && latest === history.at(-1) ? future(time) : (latest?.period ?? first);
  });
}
