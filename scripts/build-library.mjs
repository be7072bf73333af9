// Bundles the package's entries: `luau-jit` for each host, `luau-jit/node` and `luau-jit/browser`.

import { build } from "esbuild";
import { createHash } from "node:crypto";
import { copyFileSync, readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { bundleScript, standingIn, writeCodeCache } from "./build-script.mjs";

const WARM_UP = "scripts/warm-up/language.luau";
const JIT_WARM_UP = "scripts/warm-up/jit.luau";
/** `(module (func (export "unit0")))` */
const MODULE_OF_ONE_UNIT = Buffer.from(
  "0061736d010000000104016000000302010007090105756e69743000000a040102000b",
  "hex",
);
/** Longer than the JIT waits between two jobs. */
const JIT_REST_MS = 5;
const BUNDLE = {
  bundle: true,
  format: "esm",
  logLevel: "warning",
};
const NODE = { ...BUNDLE, platform: "node", target: "node20" };
const BROWSER = { ...BUNDLE, platform: "browser", target: "es2022" };

/** Each entry for Node is built in both, since jest and some versions of Node cannot require a module. */
const FORMATS = [
  { extension: "js", options: {} },
  {
    extension: "cjs",
    options: { format: "cjs" },
    define: { "import.meta.url": "ownUrl" },
    preamble: `"use strict";\nconst ownUrl = require("node:url").pathToFileURL(__filename).href;`,
  },
];

/** `luau-jit/node` must use the very classes that the user's `luau-jit` does. */
const onLibrary = (extension) => ({
  name: "on-library",
  setup(plugin) {
    plugin.onResolve({ filter: /\/index\.ts$/ }, ({ path, resolveDir }) =>
      resolve(resolveDir, path) === resolve("src/index.ts")
        ? { path: `./index.${extension}`, external: true }
        : undefined,
    );
  },
});

/** workerd compiles no bytes. It gives a module for the import of a file, and its bundlers keep the file. */
const importingModule = (path) => `import module from "./${basename(path, "-binary.ts")}.wasm";
  export const compileModule = () => module;`;

export async function buildLibrary() {
  copyFileSync("src/start/require.cjs", "dist/require.cjs");
  await Promise.all([
    buildForNode(),
    buildNodeExtras(),
    build({ ...BROWSER, entryPoints: ["src/index.ts"], outfile: "dist/browser.js" }),
    ...FORMATS.map(({ extension, options }) =>
      build({
        ...BROWSER,
        ...options,
        entryPoints: ["src/browser/index.ts"],
        outfile: `dist/browser-cache.${extension}`,
      }),
    ),
    build({
      ...BROWSER,
      entryPoints: ["src/index.ts"],
      outfile: "dist/workerd.js",
      conditions: ["workerd"],
      external: ["*.wasm"],
      inject: ["src/workerd/weak-references.ts"],
      plugins: [standingIn([[/generated\/[a-z-]+-binary\.ts$/, importingModule]])],
    }),
  ]);
}

/** `start` names a module of `src/start`, whose `entry` has the members that are to be `exported`. */
function buildInBothFormats(name, start, exported, constants) {
  const contents = `import { entry } from "./src/start/${start}.ts";
    export const { ${exported.join(", ")} } = entry;`;
  const builds = FORMATS.map(({ extension, options, define, preamble = "" }) =>
    build({
      ...NODE,
      ...options,
      stdin: { contents, resolveDir: "." },
      outfile: `dist/${name}.${extension}`,
      define: { ...define, ...constants },
      inject: ["src/node/text-codecs.ts"],
      banner: { js: preamble },
      plugins: [onLibrary(extension)],
    }),
  );
  return Promise.all(builds);
}

async function buildNodeExtras() {
  const entryPoints = ["src/node/index.ts"];
  const { metafile } = await build({ entryPoints, format: "esm", metafile: true, write: false });
  await buildInBothFormats("node", "node", Object.values(metafile.outputs)[0].exports);
}

async function buildForNode() {
  const source = await bundleScript("src/index.ts");
  const name = `luau-jit-${createHash("sha256").update(source).digest("hex").slice(0, 8)}`;
  let exported;
  await writeCodeCache(name, source, async (start) => {
    const library = start();
    exported = Object.keys(library);
    await warmUp(library);
  });
  await buildInBothFormats("index", "library", exported, {
    SCRIPT_NAME: JSON.stringify(name),
    SCRIPT_SOURCE: JSON.stringify(source),
  });
}

/** What nearly every host does. */
async function warmUp({ Luau }) {
  const vm = await Luau.create({ limits: { timeMs: 60_000 }, print() {} });
  vm.globals.set("echo", (value) => value);
  vm.run("return function(options) print(echo(options.name)) return options end")({
    name: "warm",
  }).toJS();
  vm.run(readFileSync(WARM_UP, "utf8"), { name: WARM_UP });
  vm.dispose();

  // The pipeline is not built yet. The VM's thread only orders code and installs it, for which any will do.
  const orders = [];
  const compiler = { isReady: () => true, submit: (...order) => orders.push(order), poll() {} };
  const hot = await Luau.create({ jit: "all", jitThreshold: 20, compiler });
  hot.run(readFileSync(JIT_WARM_UP, "utf8"));
  const [{ units }, onDone] = orders[0];
  const module = new WebAssembly.Module(MODULE_OF_ONE_UNIT);
  const results = [{ guards: [], links: [] }, ...units.slice(1).map(() => ({ refusal: "" }))];
  onDone({ module, units: results, milliseconds: 0 });
  await sleep(JIT_REST_MS);
  hot.tick(0);
  hot.dispose();
}
