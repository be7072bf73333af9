// Runs a TypeScript program, which Node 20 cannot do by itself: `node scripts/run.mjs FILE [ARGS]`.

import { pathToFileURL } from "node:url";
import { bundle } from "./bundle.mjs";

const [entry] = process.argv.splice(2, 1);
const outfile = `build/${entry.replace(/\.ts$/, ".mjs")}`;
await bundle(entry, outfile);
await import(pathToFileURL(outfile));
