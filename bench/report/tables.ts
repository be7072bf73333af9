// The results as tables, for a terminal and for Markdown.

import {
  baselineOf,
  bySuite,
  ratios,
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

const MEGABYTE = 2 ** 20;
const PAGE_START = "<!-- bench:start -->";
const PAGE_END = "<!-- bench:end -->";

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

export function allTables(results: Results): Table[] {
  const { label } = baselineOf(results);
  return [
    steadyTable(results),
    tableOf(results, "firstMs", `First run, with compilation: ms, and time relative to ${label}`),
    tableOf(results, "peakBytes", "Peak memory of the whole process: MB"),
  ];
}

export function targetTable(results: Results): Table {
  const rows = judge(results).map(({ work, target, finding }) => [
    work,
    target,
    finding?.measured ?? "",
    !finding ? "not measured" : finding.isMet ? "met" : "missed",
  ]);
  return {
    title: "Targets",
    rows: [["work", "target", "measured", "verdict"], ...rows],
    isNumeric: false,
    note: "Ratios are ours over theirs, for our JIT unless the row says otherwise. Means are geometric.",
  };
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
    return `${mark}${rounded(outcome[quantity])}${relative ? ` (${rounded(relative.ratio)})` : ""}`;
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
  return [`### ${table.title}`, lines.join("\n"), ...(table.note ? [table.note] : [])].join("\n\n");
}

function escapeMarkdown(text: string): string {
  return text.replace(/[\\`*_[\]<>|&]/g, "\\$&").replace(/\s/g, " ");
}

/** The generated part of a page. `chart` is the address of the chart from there. */
export function markdownReport(results: Results, chart: string): string {
  const versions = results.engines.flatMap(({ label, version }) =>
    version ? [`${label} ${version}`] : [],
  );
  return [
    `![Each program's time on each engine](${chart})`,
    `Measured on ${[results.machine, ...versions].join("; ")}.`,
    ...[targetTable(results), ...allTables(results)].map(asMarkdown),
  ].join("\n\n");
}

/** Replaces the generated part of a page, or adds one at its end. */
export function withReport(page: string, report: string): string {
  const block = `${PAGE_START}\n\n${report}\n\n${PAGE_END}`;
  const start = page.indexOf(PAGE_START);
  const end = page.indexOf(PAGE_END, start);
  if (start < 0) return `${page.trimEnd()}\n\n${block}\n`;
  return (
    page.slice(0, start) +
    block +
    page.slice(end < 0 ? start + PAGE_START.length : end + PAGE_END.length)
  );
}
