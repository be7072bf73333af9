// Bundles each part of Lune's libraries as a script of its own; see `src/node/lune/load.ts`.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { buildBundledFiles } from "./build-bundled.mjs";
import { bundleScript } from "./build-script.mjs";

const PARTS = "src/node/lune/parts";
/** The packages that a part includes. */
const INCLUDED = {
  compression: ["fzstd"],
  hashes: ["@noble/hashes"],
  toml: ["smol-toml"],
  yaml: ["yaml"],
  zstd: ["@hpcc-js/wasm-zstd"],
};
const FROM_LOADER = [/^(\.\.\/)+(index|load)\.ts$/, () => "module.exports = loader.imports;"];

export async function buildLune() {
  const parts = readdirSync(PARTS).map((file) => buildPart(basename(file, ".ts")));
  await buildBundledFiles(
    "bundled-lune",
    "Lune's libraries",
    Object.fromEntries(await Promise.all(parts)),
  );
}

/** Gives the script's name and its source. */
async function buildPart(name) {
  const preamble = (INCLUDED[name] ?? []).map(noticeOf).join("");
  const source = await bundleScript(`${PARTS}/${name}.ts`, { standIns: [FROM_LOADER], preamble });
  writeFileSync(`dist/lune-${name}.js`, source);
  return [`lune-${name}`, source];
}

function noticeOf(library) {
  const licence = readFileSync(`node_modules/${library}/LICENSE`, "utf8");
  // A script is ASCII.
  return `/* Includes ${library}:\n${licence.replace(/[“”]/g, '"')}*/\n`;
}
