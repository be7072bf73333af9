// V8's cache has a record for each function of a script's top level, and every start pays to read and to make
// them all. So a feature that most runs never use is wrapped in one function, with the modules that only it
// imports, and is evaluated when one of its exports is first called.

import { build } from "esbuild";
import { readFileSync } from "node:fs";
import { relative, resolve } from "node:path";

/** Each may export nothing but functions and types, and must have no effect until one of them is called. */
const DEFERRED = new Set([
  "src/api/saves.ts",
  "src/cli/build.ts",
  "src/cli/bytecode-commands.ts",
  "src/cli/check.ts",
  "src/cli/debug.ts",
  "src/cli/repl.ts",
  "src/compiler/check/index.ts",
  "src/decoder/disassemble.ts",
  "src/decoder/encode.ts",
  "src/modules/datetime/open.ts",
  "src/vm/declarations/declarations.ts",
  "src/vm/reload/reloader.ts",
]);

const UNMINIFIED = { bundle: true, write: false, platform: "node", format: "esm" };
const OTHER_EXPORT = /^export (?!(async )?function|interface|type)/m;
const IMPORT = /^import [^;]+;$/gm;
const IMPORT_FROM_NODE = /^import \{([^}]*)\} from ("node:(?!module)[^"]+");$/gm;
const EXPORTS = /^export \{([^}]*)\};$/m;

/** An esbuild plugin for the bundle of `entry`. */
export async function deferringModules(entry) {
  const { metafile } = await build({ ...UNMINIFIED, entryPoints: [entry], metafile: true });
  const owners = ownersOf(metafile.inputs, entry);
  return {
    name: "defer-modules",
    setup(plugin) {
      plugin.onLoad({ filter: /\.ts$/, namespace: "file" }, async ({ path }) => {
        const root = relative(".", path).replaceAll("\\", "/");
        if (!DEFERRED.has(root)) return undefined;
        if (OTHER_EXPORT.test(readFileSync(root, "utf8")))
          throw new Error(`${root} is deferred, so it may export only functions.`);
        return { contents: wrap(await bundlePart(root, metafile.inputs, owners)) };
      });
    },
  };
}

/** For each module, the roots that reach it without passing another: the entry, and the deferred modules. */
function ownersOf(inputs, entry) {
  const owners = new Map();
  for (const root of [entry, ...DEFERRED].filter((path) => path in inputs)) {
    const reached = new Set([root]);
    for (const path of reached) {
      owners.set(path, [...(owners.get(path) ?? []), root]);
      for (const { path: imported } of inputs[path].imports)
        if (isOwnSource(imported) && !DEFERRED.has(imported)) reached.add(imported);
    }
  }
  return owners;
}

/** The build has stand-ins for what is generated. */
function isOwnSource(path) {
  return path.startsWith("src/") && !path.startsWith("src/generated/");
}

async function bundlePart(root, inputs, owners) {
  const leavingSharedOut = {
    name: "leave-shared-out",
    setup(plugin) {
      plugin.onResolve({ filter: /./ }, ({ path, importer, kind }) => {
        if (kind === "entry-point") return undefined;
        const { imports } = inputs[relative(".", importer).replaceAll("\\", "/")];
        const target = imports.find(({ original }) => original === path)?.path;
        if (!target?.startsWith("src/")) return { path, external: true };
        const isPrivate = owners.get(target)?.every((owner) => owner === root);
        return { path: resolve(target), external: !isPrivate };
      });
    },
  };
  const options = { ...UNMINIFIED, entryPoints: [root], plugins: [leavingSharedOut] };
  return (await build(options)).outputFiles[0].text;
}

function wrap(bundle) {
  // Node's own modules take time to load too.
  bundle = bundle.replace(
    IMPORT_FROM_NODE,
    (_, names, module) => `const {${names.replaceAll(" as ", ": ")}} = require(${module});`,
  );
  const exports = EXPORTS.exec(bundle)[1]
    .split(",")
    .map((clause) => clause.trim().split(" as "));
  const forwarders = exports.map(
    ([own, name = own], index) =>
      `function $${name}(...args) { return ($functions ??= $evaluate())[${index}](...args); }
      export { $${name} as ${name} };`,
  );
  return `${bundle.match(IMPORT)?.join("\n") ?? ""}
    let $functions;
    function $evaluate() {
      ${bundle.replace(IMPORT, "").replace(EXPORTS, "")}
      return [${exports.map(([own]) => own)}];
    }
    ${forwarders.join("\n")}`;
}
