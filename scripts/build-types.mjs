// Writes `dist/types`: the declarations of the entries, and of no more than they refer to.

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const ALL = "build/types";
const PUBLIC = "dist/types";
const ENTRIES = ["index", "node/index", "browser/index"];
const RELATIVE_IMPORT = /(?<=(?:from |import\()")(\.[^"]*)\.ts(?=")/g;
/** A project without the DOM's types does not have them. */
const DOM_TYPE = /\bWebAssembly\.[A-Z]\w+/g;

export function buildTypes() {
  rmSync(ALL, { recursive: true, force: true });
  const flags = `--noEmit false --noCheck --declaration --emitDeclarationOnly --stripInternal`;
  const words = `-p tsconfig.json ${flags} --rootDir . --outDir ${ALL}`.split(" ");
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...words], {
    stdio: "inherit",
  });

  const modules = new Set(ENTRIES);
  for (const module of modules) {
    const text = readFileSync(join(ALL, "src", `${module}.d.ts`), "utf8");
    for (const [, path] of text.matchAll(RELATIVE_IMPORT)) modules.add(join(dirname(module), path));
    const target = join(PUBLIC, `${module}.d.ts`);
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, text.replace(RELATIVE_IMPORT, "$1.js").replace(DOM_TYPE, "object"));
  }

  // A module may import CommonJS, but not the other way round. So this way both have the same classes.
  writeFileSync(join(PUBLIC, "package.json"), `{ "type": "commonjs" }\n`);
  for (const entry of ENTRIES)
    writeFileSync(join(PUBLIC, `${entry}.d.mts`), `export * from "./index.js";\n`);
  writeFileSync(join(PUBLIC, "bundled.d.ts"), "export {};\n");
}
