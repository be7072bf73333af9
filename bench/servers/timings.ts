import { existsSync, readFileSync } from "node:fs";

const SCHEDULER_STATS = "/proc/thread-self/schedstat";

/** The least of the times that `share` of them do not exceed. */
export function percentile(times: readonly number[], share: number): number {
  return times.toSorted((a, b) => a - b)[Math.ceil(times.length * share) - 1]!;
}

export function timed(action: () => void): number {
  const start = performance.now();
  action();
  return performance.now() - start;
}

/** The first cell is a name, and the rest are figures. */
export function printRow(name: string, ...cells: readonly (string | number)[]): void {
  const texts = cells.map((cell) => (typeof cell === "number" ? cell.toFixed(2) : cell));
  console.log(name.padEnd(24) + texts.map((text) => text.padStart(11)).join(""));
}

/** All the time that this thread has been ready to run and had no core. Zero where Linux does not say. */
export function queuedMs(): number {
  return existsSync(SCHEDULER_STATS)
    ? Number(readFileSync(SCHEDULER_STATS, "utf8").split(" ")[1]) / 1e6
    : 0;
}
