import { build } from "esbuild";

/**
 * Writes an entry that puts `files` in a shared slot. It imports and exports nothing, so one file serves
 * `import` and `require` alike.
 */
export function buildBundledFiles(name, slotName, files, notice = "") {
  return build({
    entryPoints: ["src/start/bundled-files.ts"],
    outfile: `dist/${name}.cjs`,
    bundle: true,
    define: { SLOT_NAME: JSON.stringify(slotName), FILES: JSON.stringify(files) },
    banner: { js: notice },
    logLevel: "warning",
  });
}
