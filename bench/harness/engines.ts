import { build } from "esbuild";
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import type { EngineId, EngineInfo } from "../report/results.ts";
import { javaScriptTwin, type Program } from "./programs.ts";
import { stageGlobals, stageModules } from "./staging.ts";

export interface Engine extends EngineInfo {
  readonly isLuau: boolean;
  /** What to do to have this engine, if it is not here. */
  readonly remedy?: string;
  /** Nothing, if the program does not exist in the engine's language. `folder` is for scratch. */
  command(program: Program, folder: string): string[] | undefined;
}

const HOSTS = "build/bench/hosts";
const INSTALL_PEERS = "run `npm run bench:install`";

/** Bundles the process that holds an engine made of JavaScript or WebAssembly. */
export async function buildHosts(): Promise<void> {
  await build({
    entryPoints: ["bench/hosts/main.ts"],
    entryNames: "[name]",
    outdir: HOSTS,
    bundle: true,
    // So that a process loads its own engine only.
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    packages: "external",
    logLevel: "warning",
  });
  // The compiler's worker is looked for beside the bundle that starts it.
  const worker = JSON.stringify(resolve("dist/jit-worker.cjs"));
  writeFileSync(`${HOSTS}/jit-worker.cjs`, `require(${worker});\n`);
}

/** In the order of trust: the first to run a program says what the others must print. */
export function findEngines(luauBinary: string | undefined): Engine[] {
  return [
    upstream("luau", luauBinary, ["-O2"]),
    upstream("codegen", luauBinary, ["-O2", "--codegen"]),
    ours("interpreter", "our interpreter"),
    ours("jit", "our JIT"),
    ours("jit-sync", "our JIT, on the spot"),
    // It picks its JSPI build by this same test.
    peer("luau-web", "Suspending" in WebAssembly ? "JSPI" : "Asyncify"),
    peer("wasmoon"),
    peer("fengari"),
    luaJit(),
    {
      id: "javascript",
      label: "JavaScript",
      isLuau: false,
      command(program) {
        const twin = javaScriptTwin(program);
        return twin ? hosted("javascript", [twin]) : undefined;
      },
    },
  ];
}

function hosted(id: EngineId, files: readonly string[]): string[] {
  return [process.execPath, resolve(HOSTS, "main.js"), id, ...files];
}

function ours(id: EngineId, label: string): Engine {
  return { id, label, isLuau: true, command: (...staged) => hosted(id, stageModules(...staged)) };
}

function upstream(id: EngineId, binary: string | undefined, flags: readonly string[]): Engine {
  return {
    id,
    label: ["luau", ...flags].join(" "),
    isLuau: true,
    remedy: binary ? undefined : "set LUAU_BIN to upstream's `luau`",
    command: (...staged) => [binary!, ...flags, "-i", ...stageModules(...staged)],
  };
}

function peer(id: EngineId, variant?: string): Engine {
  const manifest = `bench/peers/node_modules/${id}/package.json`;
  const version = existsSync(manifest) && JSON.parse(readFileSync(manifest, "utf8")).version;
  return {
    id,
    label: id,
    version: [version, variant].filter(Boolean).join(", "),
    isLuau: id === "luau-web",
    remedy: version ? undefined : INSTALL_PEERS,
    command: (...staged) => hosted(id, stageGlobals(...staged)),
  };
}

function luaJit(): Engine {
  const version = spawnSync("luajit", ["-v"], { encoding: "utf8" }).stdout?.split(" ")[1];
  return {
    id: "luajit",
    label: "LuaJIT",
    version,
    isLuau: false,
    remedy: version ? undefined : "put `luajit` on the PATH",
    command: (...staged) => [
      "luajit",
      resolve("bench/hosts/luajit.lua"),
      ...stageGlobals(...staged),
    ],
  };
}
