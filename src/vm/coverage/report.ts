import { countersIn } from "../../compiler/index.ts";
import type { Source } from "../loading/source.ts";
import type { CoverageReport, FileCoverage } from "../types.ts";

/** What one version of a file has counted. */
export interface Tally {
  readonly name: string;
  readonly source: Source;
  /** By counter. */
  readonly counts: Map<number, number>;
}

export function reportOf(tallies: readonly Tally[], skipped: string[]): CoverageReport {
  const files = tallies.map(fileOf);
  return { files, skipped, lcov: `TN:\n${files.map(lcovRecordOf).join("")}` };
}

/** A line that functions share has the sum of theirs, which is what tools make of upstream's records. */
function fileOf({ name, source, counts }: Tally): FileCoverage {
  const lines = new Map<number, number>();
  const functions = countersIn(source.bytes, source.levels).map((counted) => {
    const own = new Map<number, number>();
    for (const { number, line } of counted.counters)
      own.set(line, Math.max(own.get(line) ?? 0, counts.get(number) ?? 0));
    for (const [line, count] of own) lines.set(line, (lines.get(line) ?? 0) + count);
    return { name: counted.name, line: counted.line, count: counts.get(counted.entry) ?? 0 };
  });
  const listed = Array.from(lines, ([line, count]) => ({ line, count }));
  return { name, functions, lines: listed.toSorted((left, right) => left.line - right.line) };
}

function lcovRecordOf({ name: path, functions, lines }: FileCoverage): string {
  // Tools tell functions apart by their names alone.
  const uses = new Map<string, number>();
  const labels = functions.map(({ name, line }, index) => {
    const label = index === 0 ? name : `${name}:${line}`;
    uses.set(label, (uses.get(label) ?? 0) + 1);
    return uses.get(label) === 1 ? label : `${label}#${uses.get(label)}`;
  });
  return [
    `SF:${path.replace(/[\r\n]/g, " ")}`,
    ...functions.map(({ line }, index) => `FN:${line},${labels[index]}`),
    ...functions.map(({ count }, index) => `FNDA:${count},${labels[index]}`),
    `FNF:${functions.length}`,
    `FNH:${functions.filter(({ count }) => count > 0).length}`,
    ...lines.map(({ line, count }) => `DA:${line},${count}`),
    `LF:${lines.length}`,
    `LH:${lines.filter(({ count }) => count > 0).length}`,
    "end_of_record\n",
  ].join("\n");
}
