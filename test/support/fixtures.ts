// The project's own programs, as material for the tools that try to break the runtime.

import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";

/** From the project's root, because the tools are bundled into another folder. */
const FOLDERS = ["test/scripts", "test/programs", "bench/programs", "examples"];

const FILES = new Map(
  FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      // What is installed for an example would change which mutant each seed gives.
      .filter((name) => /\.luauc?$/.test(name) && !name.includes("node_modules"))
      .map((name) => posix.join(folder, name.replaceAll("\\", "/")))
      .sort()
      .map((path) => [path, readFileSync(path)]),
  ),
);

/** `{ path, bytes }` for each file of source or bytecode, apart from the modules that they require. */
export const FIXTURES = Array.from(FILES, ([path, bytes]) => ({ path, bytes })).filter(
  ({ path }) => !path.includes("/modules/"),
);
export const SOURCES = FIXTURES.filter(({ path }) => path.endsWith(".luau"));
export const SCRIPTS = SOURCES.filter(({ path }) => path.startsWith("test/scripts/"));

/** Mostly the smallest of three that are drawn, since a mutant costs in proportion to its size. */
export function pickSmall(fixtures, random) {
  const drawn = [random.pick(fixtures), random.pick(fixtures), random.pick(fixtures)];
  const smallest = drawn.reduce((a, b) => (b.bytes.length < a.bytes.length ? b : a));
  return random.chance(85) ? smallest : drawn[0];
}

/** A `resolveModule` for fixtures that run under their paths. */
export function resolveFixture(request, from) {
  const name = `${posix.join(posix.dirname(from), request)}.luau`;
  return FILES.has(name) ? { name, source: FILES.get(name) } : undefined;
}
