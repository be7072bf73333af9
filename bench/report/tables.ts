// The results as tables, for a terminal and for Markdown.

import {
  baselineOf,
  bySuite,
  MEGABYTE,
  ofOtherBuild,
  ratios,
  timesWholeProcesses,
  type EngineId,
  type ProgramResult,
  type Quantity,
  type Results,
} from "./results.ts";
import { geometricMean, rounded } from "./statistics.ts";
import { judge } from "./targets.ts";

export interface Table {
  readonly title: string;
  /** The first row is the heading. */
  readonly rows: readonly (readonly string[])[];
  /** Whether the columns after the first are aligned to the right. */
  readonly isNumeric: boolean;
  readonly note?: string;
}

export function steadyTable(results: Results): Table {
  const baseline = baselineOf(results);
  const table = tableOf(
    results,
    "steadyMs",
    `Steady state: ms, and time relative to ${baseline.label}`,
  );
  const isCutShort = table.rows.some((row) => row.slice(1).some((cell) => cell.startsWith("~")));
  return {
    ...table,
    note: isCutShort
      ? "~ marks a time that was not yet known to be steady when warm-up reached its limit."
      : undefined,
  };
}

/** The most telling comes first. */
export function programTables(results: Results): Table[] {
  if (results.programs.length === 0) return [];
  const relative = `ms, and time relative to ${baselineOf(results).label}`;
  if (timesWholeProcesses(results))
    return [tableOf(results, "wholeMs", `Whole process, less Node's own start: ${relative}`)];
  return [
    steadyTable(results),
    tableOf(results, "firstMs", `First run, in an engine that has started: ${relative}`),
    tableOf(results, "peakBytes", "Peak memory of the whole process: MB"),
  ];
}

export function targetTable(results: Results): Table {
  const other = ofOtherBuild(results);
  const others = other && judge(other);
  const rows = judge(results).map(({ work, target, finding }, index) => [
    work,
    target,
    finding?.measured ?? "",
    !finding ? "not measured" : finding.isMet ? "met" : "missed",
    ...(others ? [others[index]!.finding?.measured ?? ""] : []),
  ]);
  const heading = ["figure", "target", "measured", "verdict", ...(other ? ["other build"] : [])];
  return { title: "Targets", rows: [heading, ...rows], isNumeric: false };
}

function tableOf(results: Results, quantity: Quantity, title: string): Table {
  const ids = results.engines.map(({ id }) => id);
  const baseline = baselineOf(results).id;

  function cell(program: ProgramResult, id: EngineId): string {
    const outcome = program.outcomes[id];
    if (!outcome) return "";
    if ("failure" in outcome) return outcome.failure;
    if (quantity === "peakBytes")
      return outcome.peakBytes ? (outcome.peakBytes / MEGABYTE).toFixed(0) : "";
    const [relative] = id === baseline ? [] : ratios([program], id, baseline, quantity);
    const mark = quantity === "steadyMs" && outcome.isCutShort ? "~" : "";
    return `${mark}${rounded(outcome[quantity]!)}${relative ? ` (${rounded(relative.ratio)})` : ""}`;
  }

  function meanCell(programs: readonly ProgramResult[], id: EngineId): string {
    const found = ratios(programs, id, baseline, quantity);
    if (found.length === 0) return "";
    return `${found.length < programs.length ? `over ${found.length}: ` : ""}(${rounded(geometricMean(found))})`;
  }

  const rows = bySuite(results).flatMap(([suite, programs]) => [
    ...programs.map((program) => [program.name, ...ids.map((id) => cell(program, id))]),
    ...(programs.length > 1 && quantity !== "peakBytes"
      ? [[`${suite}: geometric mean`, ...ids.map((id) => meanCell(programs, id))]]
      : []),
  ]);
  return {
    title,
    rows: [["program", ...results.engines.map(({ label }) => label)], ...rows],
    isNumeric: true,
  };
}

function aligned({ rows, isNumeric }: Table): string[][] {
  const widths = rows[0]!.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  return rows.map((row) =>
    row.map((cell, column) =>
      isNumeric && column > 0 ? cell.padStart(widths[column]!) : cell.padEnd(widths[column]!),
    ),
  );
}

export function asText(table: Table): string {
  const lines = aligned(table).map((row) => row.join("   ").trimEnd());
  return [table.title, ...lines, ...(table.note ? [table.note] : [])].join("\n");
}

export function asMarkdown(table: Table): string {
  const escaped = table.rows.map((row) => row.map(escapeMarkdown));
  const [heading, ...body] = aligned({ ...table, rows: escaped });
  const rule = heading!.map((cell, column) =>
    (table.isNumeric && column > 0 ? ":" : "").padStart(cell.length, "-"),
  );
  const lines = [heading!, rule, ...body].map((row) => `| ${row.join(" | ")} |`);
  return [lines.join("\n"), ...(table.note ? [table.note] : [])].join("\n\n");
}

export function titled(table: Table): string {
  return `### ${table.title}\n\n${asMarkdown(table)}`;
}

function escapeMarkdown(text: string): string {
  return text.replace(/[\\`*_[\]<>|&]/g, "\\$&").replace(/\s/g, " ");
}
