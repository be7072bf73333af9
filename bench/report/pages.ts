// Where results are written. In the docs each part has blocks of its own, so a run replaces what it
// has measured and leaves the figures of the other parts as they are.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { drawChart } from "./chart.ts";
import type { Results } from "./results.ts";
import { asMarkdown, programTables, targetTable, titled } from "./tables.ts";

const HEADLINE_PAGE = "performance.md";
const DETAIL_PAGE = "results.md";

function provenance({ machine, commit, engines, pace }: Results): string {
  const versions = engines.flatMap(({ label, version }) => (version ? `${label} ${version}` : []));
  const manner = pace === "normal" ? "" : ` ${pace}`;
  const build = commit ? ` of commit ${commit}` : "";
  return `Measured together, in one${manner} run${build}, on ${[machine, ...versions].join("; ")}.`;
}

function headline(results: Results): string {
  return `${asMarkdown(targetTable(results))}\n\n${provenance(results)}`;
}

/** Also writes the chart that it shows, as `chart` in `folder`. */
function details(results: Results, folder: string, chart: string): string[] {
  if (results.programs.length === 0) return [];
  writeFileSync(join(folder, chart), drawChart(results));
  return [`![Each program's time on each engine](${chart})`, ...programTables(results).map(titled)];
}

export function writeReport(results: Results, folder: string): void {
  const sections = [headline(results), ...details(results, folder, `${results.part}.svg`)];
  writeFileSync(join(folder, `${results.part}.md`), `${sections.join("\n\n")}\n`);
}

/** Puts the results into the pages in `folder`, and gives the paths of those that it wrote. */
export function publish(results: Results, folder: string): string[] {
  function update(name: string, text: string): string {
    const path = join(folder, name);
    const page = existsSync(path) ? readFileSync(path, "utf8") : "";
    writeFileSync(path, withBlock(page, results.part, text));
    return path;
  }
  const sections = details(results, folder, `results-${results.part}.svg`);
  const written = [update(HEADLINE_PAGE, headline(results))];
  if (sections.length > 0)
    written.push(update(DETAIL_PAGE, [provenance(results), ...sections].join("\n\n")));
  return written;
}

/** Replaces the generated block of that name in a page, or adds one at its end. */
export function withBlock(page: string, name: string, text: string): string {
  const [opening, closing] = [`<!-- bench:${name} -->`, `<!-- /bench:${name} -->`];
  const block = `${opening}\n\n${text}\n\n${closing}`;
  const start = page.indexOf(opening);
  const end = page.indexOf(closing, start);
  if (start < 0) return `${page.trimEnd()}\n\n${block}\n`.trimStart();
  return (
    page.slice(0, start) +
    block +
    page.slice(end < 0 ? start + opening.length : end + closing.length)
  );
}
