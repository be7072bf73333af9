// The scripts of `test/scripts` must print what they always do, however they are reloaded.

import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { createWith } from "../api/support.ts";
import { expectedOutput } from "../support/expected-output.ts";
import { readFolder } from "../support/folders.ts";
import { TIERS } from "../support/tiers.ts";

const ROOT = fileURLToPath(new URL("../scripts", import.meta.url));
const IS_THOROUGH = Boolean(process.env.LUAU_THOROUGH);
const FEATURES = IS_THOROUGH
  ? ["base", "coroutine", "jit", "language", "metatables", "records", "table"]
  : ["language"];
const RUNS = IS_THOROUGH
  ? [
      ["off", 0],
      ["off", 1],
      ["warm", 2],
    ]
  : [["off", 2]];
const NAME = { name: "script" };
/** About so many times in a script. */
const RELOADS = IS_THOROUGH ? 12 : 4;
const NO_CHANGE = { replaced: [], added: [], kept: [], unmatched: [] };

const SCRIPTS = FEATURES.flatMap((feature) =>
  Object.entries(readFolder(join(ROOT, feature)))
    .filter(([path, source]) => /^[^./][^/]*\.luau$/.test(path) && !source.includes("require("))
    .map(([path, source]) => [`${feature}/${path}`, source]),
);

async function start(tier, optimizationLevel) {
  const game = { output: "" };
  const write = (bytes) => void (game.output += Buffer.from(bytes));
  const onTaskError = ({ message }) => write(message);
  game.vm = await createWith(TIERS[tier], { optimizationLevel, write, onTaskError });
  return game;
}

describe.each(SCRIPTS)("%s", (_, source) => {
  test("runs as the new version of an empty file, and then not again", async () => {
    const game = await start("off", 1);
    game.vm.run("", NAME);
    game.vm.reload("script", source);
    expect(game.vm.reload("script", `\n${source}`)).toEqual(NO_CHANGE);
    expect(game.output).toBe(expectedOutput(source));
  });

  test.each(RUNS)(
    "goes on if it is reloaded wherever it is paused (%s, -O%i)",
    async (tier, level) => {
      const [alone, game] = [await start("off", level), await start(tier, level)];
      alone.vm.spawn(source, NAME);
      const slice = { steps: Math.ceil(alone.vm.stats().steps / RELOADS) };
      const main = game.vm.load(source, NAME);
      game.vm.run("task.defer(...)", { args: [main], name: "starter" });
      main.dispose();
      for (let count = 0; game.vm.tick(0, { slice }); count++)
        expect(game.vm.reload("script", `--[[${count}]] ${source}`)).toEqual(NO_CHANGE);
      expect(game.output).toBe(alone.output);
    },
  );
});
