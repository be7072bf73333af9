// Each takes an entry in the app's folder, and writes one file.

import { build } from "esbuild";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect } from "vitest";
import { TOOLS } from "./support.ts";

export async function esbuild(app, entry, outfile, options) {
  const { warnings } = await build({
    absWorkingDir: app,
    entryPoints: [entry],
    outfile,
    bundle: true,
    minify: true,
    logLevel: "silent",
    ...options,
  });
  expect(warnings).toEqual([]);
}

/** What the entry refers to by URL is written beside it. */
export async function webpack(app, entry, outfile, options) {
  const compile = promisify(createRequire(join(TOOLS, "package.json"))("webpack"));
  const stats = await compile({
    context: app,
    entry: `./${entry}`,
    output: { path: dirname(outfile), filename: basename(outfile) },
    mode: "production",
    optimization: { minimize: false },
    performance: false,
    ...options,
  });
  expect(stats.toJson("errors-warnings")).toMatchObject({ errors: [], warnings: [] });
}
