// Runs a TypeScript program, which Node 20 cannot do by itself: `node scripts/run.mjs FILE [ARGS]`.

import { build } from "esbuild";
import { pathToFileURL } from "node:url";

const [entry] = process.argv.splice(2, 1);
// Inside the project, so that it finds the packages.
const outfile = `build/${entry.replace(/\.ts$/, ".mjs")}`;
await build({
  entryPoints: [entry],
  outfile,
  bundle: true,
  format: "esm",
  platform: "node",
  packages: "external",
  loader: { ".luau": "text" },
  logLevel: "warning",
});
await import(pathToFileURL(outfile));
