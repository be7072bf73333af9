// A row for each program and a mark for each engine, on a logarithmic scale of relative time.

import {
  baselineOf,
  timesWholeProcesses,
  bySuite,
  ratios,
  SUITES,
  type EngineId,
  type ProgramResult,
  type Results,
} from "./results.ts";
import { geometricMean, rounded } from "./statistics.ts";

const WIDTH = 920;
const MARGIN = 20;
const PLOT_LEFT = 230;
const PLOT_RIGHT = 830;
const ROW_HEIGHT = 20;
const LEGEND_COLUMNS = 5;
const MAX_NAME_LENGTH = 30;
const INK = "#1f2328";
const FAINT = "#656d76";

const CIRCLE = "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0";
const SQUARE = "M-4-4h8v8h-8z";
const DIAMOND = "M0-5l5 5-5 5-5-5z";
const TRIANGLE = "M0-5l5 9h-10z";
const CROSS = "M-4-4l8 8m0-8l-8 8";

/** Shapes differ as well as colours. An interpreter is the hollow form of its compiler's mark. */
const MARKS: Record<EngineId, { shape: string; colour: string; isHollow?: boolean }> = {
  jit: { shape: CIRCLE, colour: "#0072b2" },
  "jit-sync": { shape: DIAMOND, colour: "#0072b2" },
  interpreter: { shape: CIRCLE, colour: "#0072b2", isHollow: true },
  codegen: { shape: SQUARE, colour: INK },
  luau: { shape: SQUARE, colour: INK, isHollow: true },
  "luau-web": { shape: DIAMOND, colour: "#d55e00" },
  wasmoon: { shape: TRIANGLE, colour: "#cc79a7" },
  fengari: { shape: CROSS, colour: "#8c564b", isHollow: true },
  luajit: { shape: TRIANGLE, colour: "#009e73", isHollow: true },
  javascript: { shape: DIAMOND, colour: "#e69f00", isHollow: true },
  cached: { shape: DIAMOND, colour: "#009e73" },
  filling: { shape: DIAMOND, colour: "#009e73", isHollow: true },
  "other-jit": { shape: CIRCLE, colour: "#d55e00" },
  "other-interpreter": { shape: CIRCLE, colour: "#d55e00", isHollow: true },
};

interface Row {
  readonly label: string;
  readonly kind: "heading" | "program" | "mean";
  readonly points: readonly { readonly id: EngineId; readonly ratio: number }[];
}

export function drawChart(results: Results): string {
  const baseline = baselineOf(results);
  const rows = rowsOf(results);
  const powers = rows.flatMap(({ points }) => points.map(({ ratio }) => Math.log2(ratio)));
  const [lowest, highest] = [
    Math.floor(Math.min(-1, ...powers)),
    Math.ceil(Math.max(1, ...powers)),
  ];
  const xOf = (ratio: number): number =>
    Math.round(
      PLOT_LEFT + ((Math.log2(ratio) - lowest) / (highest - lowest)) * (PLOT_RIGHT - PLOT_LEFT),
    );
  const legendTop = MARGIN + 2.5 * ROW_HEIGHT;
  const top = legendTop + (Math.ceil(results.engines.length / LEGEND_COLUMNS) + 1) * ROW_HEIGHT;
  const bottom = top + rows.length * ROW_HEIGHT;
  const height = bottom + ROW_HEIGHT + MARGIN;
  const title = `${timesWholeProcesses(results) ? "Whole-process" : "Steady-state"} time relative to ${baseline.label}: further left is faster`;
  const featured = results.engines[0]!;

  const legend = results.engines.map(({ id, label }, index) => {
    const x = MARGIN + ((index % LEGEND_COLUMNS) * (WIDTH - 2 * MARGIN)) / LEGEND_COLUMNS;
    const y = legendTop + Math.floor(index / LEGEND_COLUMNS) * ROW_HEIGHT;
    return mark(id, x + 5, y) + text(label, x + 16, y);
  });
  const grid = Array.from({ length: highest - lowest + 1 }, (_, index) => {
    const power = lowest + index;
    const x = xOf(2 ** power);
    const tick = (y: number): string =>
      text(
        power < 0 ? `1/${2 ** -power}` : `${2 ** power}`,
        x,
        y,
        `text-anchor="middle" fill="${FAINT}"`,
      );
    const line = `<path d="M${x} ${top}V${bottom}" stroke="${power === 0 ? FAINT : "#e4e7eb"}"/>`;
    return line + tick(top - ROW_HEIGHT / 2) + tick(bottom + ROW_HEIGHT / 2);
  });
  const body = rows.map(({ label, kind, points }, index) => {
    const y = top + (index + 0.5) * ROW_HEIGHT;
    const weight = kind === "program" ? "" : 'font-weight="bold"';
    if (kind === "heading") return band(y, 'fill="#eaeef2"') + text(label, MARGIN + 4, y, weight);
    const figure = points.find(({ id }) => id === featured.id);
    return [
      index % 2 === 0 ? band(y, 'fill-opacity="0.03"') : "",
      text(shortened(label), MARGIN + 12, y, weight),
      // Backwards, so that ours are on top.
      ...points.toReversed().map(({ id, ratio }) => mark(id, xOf(ratio), y)),
      figure
        ? text(rounded(figure.ratio), WIDTH - MARGIN - 4, y, `text-anchor="end" ${weight}`)
        : "",
    ].join("");
  });

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="${INK}">`,
    `<title>${escapeXml(title)}</title>`,
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    text(title, MARGIN, MARGIN, 'font-size="16" font-weight="bold"'),
    text(results.machine, MARGIN, MARGIN + ROW_HEIGHT, `fill="${FAINT}"`),
    text(
      featured.label,
      WIDTH - MARGIN - 4,
      top - ROW_HEIGHT / 2,
      `text-anchor="end" fill="${FAINT}"`,
    ),
    ...legend,
    ...grid,
    ...body,
    "</svg>\n",
  ].join("\n");
}

function rowsOf(results: Results): Row[] {
  const baseline = baselineOf(results).id;
  const quantity = timesWholeProcesses(results) ? "wholeMs" : "steadyMs";
  const pointsOf = (programs: readonly ProgramResult[]): Row["points"] =>
    results.engines.flatMap(({ id }) => {
      const found = ratios(programs, id, baseline, quantity);
      return found.length > 0 ? [{ id, ratio: geometricMean(found) }] : [];
    });
  return bySuite(results).flatMap(([suite, programs]): Row[] => [
    { label: SUITES[suite], kind: "heading", points: [] },
    ...programs.map((program): Row => ({
      label: program.name,
      kind: "program",
      points: pointsOf([program]),
    })),
    ...(programs.length > 1
      ? [
          {
            label: "geometric mean",
            kind: "mean" as const,
            points: pointsOf(programs),
          },
        ]
      : []),
  ]);
}

function mark(id: EngineId, x: number, y: number): string {
  const { shape, colour, isHollow } = MARKS[id];
  return `<path transform="translate(${x} ${y})" d="${shape}" stroke="${colour}" stroke-width="1.5" fill="${isHollow ? "none" : colour}"/>`;
}

function band(middle: number, attributes: string): string {
  return `<rect x="${MARGIN}" y="${middle - ROW_HEIGHT / 2}" width="${WIDTH - 2 * MARGIN}" height="${ROW_HEIGHT}" ${attributes}/>`;
}

function text(content: string, x: number, middle: number, attributes = ""): string {
  return `<text x="${x}" y="${middle + 4}" ${attributes}>${escapeXml(content)}</text>`;
}

/** Keeps the end, which says most about a path. */
function shortened(name: string): string {
  const characters = Array.from(name);
  return characters.length > MAX_NAME_LENGTH
    ? `…${characters.slice(1 - MAX_NAME_LENGTH).join("")}`
    : name;
}

/** XML has no way at all to write most control characters. */
function escapeXml(content: string): string {
  return content
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
