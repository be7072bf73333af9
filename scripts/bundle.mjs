import { build } from "esbuild";

/** Makes a TypeScript program into one file for Node. Inside the project, it finds the packages. */
export function bundle(entry, outfile, plugins = []) {
  return build({
    entryPoints: [entry],
    outfile,
    plugins,
    bundle: true,
    format: "esm",
    platform: "node",
    packages: "external",
    loader: { ".luau": "text" },
    logLevel: "warning",
  });
}
