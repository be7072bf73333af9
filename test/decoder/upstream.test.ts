// The verifier must accept whatever upstream's compiler writes. LUAU_MATRIX=full tries every
// combination of options on every script, which takes minutes.

import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { decode, disassemble, encode } from "../../src/decoder/index.ts";

const { LUAU_BIN, LUAU_SRC, LUAU_MATRIX } = process.env;
const TIMEOUT = 30 * 60_000;

const MATRIX = ["-O0", "-O1", "-O2"].flatMap((optimisation) =>
  ["-g0", "-g1", "-g2"].flatMap((debug) =>
    [[], ["-t1"], ["--fflags=false"], ["-t1", "--fflags=false"]].map((rest) => [
      optimisation,
      debug,
      ...rest,
    ]),
  ),
);

/** Undefined for a script that upstream rejects: some use syntax that is behind a flag. */
function compile(path, options) {
  const compiler = join(dirname(LUAU_BIN), "luau-compile");
  const result = spawnSync(compiler, ["--binary", ...options, path], { maxBuffer: Infinity });
  if (result.error) throw result.error;
  return result.status === 0 ? result.stdout : undefined;
}

function compileSource(source, options) {
  const folder = mkdtempSync(join(tmpdir(), "luau-jit-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "script.luau"), source);
  return decode(compile(join(folder, "script.luau"), options));
}

describe.skipIf(!LUAU_BIN || !LUAU_SRC)("upstream's compiler", () => {
  test.each(["tests/conformance", "bench"])("its scripts in %s", { timeout: TIMEOUT }, (folder) => {
    const scripts = readdirSync(join(LUAU_SRC, folder), { recursive: true }).filter((name) =>
      /\.luau?$/.test(name),
    );
    const compiled = new Set();
    const failures = [];
    for (const [index, name] of scripts.entries()) {
      const settings = LUAU_MATRIX === "full" ? MATRIX : [MATRIX[index % MATRIX.length]];
      for (const options of settings) {
        const bytes = compile(join(LUAU_SRC, folder, name), options);
        if (bytes === undefined) continue;
        compiled.add(name);
        try {
          decode(encode(decode(bytes)));
        } catch (error) {
          failures.push(`${name} ${options.join(" ")}: ${error.message}`);
        }
      }
    }
    expect(failures).toEqual([]);
    expect(compiled.size).toBeGreaterThan(scripts.length * 0.8);
  });

  test("vector constants are single precision", () => {
    const chunk = compileSource("return vector.create(1, 0.1, -3)", ["-O2"]);
    expect(chunk.version).toBe(14);
    expect(chunk.protos[0].constants).toContainEqual({
      kind: "vector",
      x: 1,
      y: Math.fround(0.1),
      z: -3,
    });
  });

  test.each([
    "do local x = 0; f = function() x += 1 end; return end",
    "if a then return else local x = 0; f = function() x += 1 end; return f() end",
    "local function g() do return end; print(1) end; g()",
    "local m = math; local abs = m.abs; return function(...) return m.max(...), abs(f()) end",
    "export const abs = math.abs; export local n = 0; export function f(...) n += 1; return abs(...) end",
    "export local a = 1",
    "export type T = number",
    "local a = 1, ..., f(); local b, c = ...; return (select(a, ...)), select('#', ...), b, c",
    "return pcall(...), xpcall(...), xpcall(f, ...), pcall(f, 1, g()), pcall()",
    "return rawget(t, nil), math.max(x, 1i), vector.dot(v, vector.one), assert(x, true)",
    "local t = {}; if false then t.a, t.b, t[1], t[2] = 1 end; return t, { a = 1, a = f(), b = nil }",
    "return bit32.extract(x, 31, 1), bit32.extract(x, 0, 32), bit32.extract(x, 2147483647, 1)",
    "repeat local x = f(); if x then continue end; g = function() x = 1 end until x",
  ])("%s", (source) => {
    for (const level of ["-O0", "-O1", "-O2"]) {
      expect(compileSource(source, [level, "-g2", "-t1"]).version).toBe(14);
    }
  });

  test.each(["-O0", "-O2"])(
    "long jumps and wide constants at %s",
    { timeout: TIMEOUT },
    (level) => {
      const body = Array.from({ length: 34_000 }, (_, index) => `g = ${index}.5`).join("\n");
      const source = `for k in ipairs(t) do for i = 1, k do while g do ${body} end end end
      return math.max(g, 0.25), math.max(...), bit32.extract(g, 1, 2)`;
      const listing = disassemble(compileSource(source, [level, "-g2", "-t1"]));
      expect(listing).toContain("JUMPX ");
      expect(listing).toContain("LOADKX");
    },
  );
});
