// Runs each test/scripts/FEATURE/NAME.luau, whose `--> text` comments are the lines it must print.
// Folders inside a feature's hold modules for its scripts to require.
//
//     LUAU_TIERS=off,off-stress npx vitest run scripts.test -t language/

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { expectedOutput } from "../support/expected-output.ts";
import { readFolder } from "../support/folders.ts";
import { run } from "../support/run.ts";
import { runOnTier } from "../support/tier-trial.ts";
import { SELECTED_TIERS } from "../support/tiers.ts";
import { LUAU_BIN, runUpstream } from "../support/upstream.ts";

const ROOT = fileURLToPath(new URL("../scripts", import.meta.url));
/** The features whose scripts are not also run on upstream. */
const OURS_ALONE = new Set(["records"]);

for (const feature of readdirSync(ROOT)) {
  const files = readFolder(join(ROOT, feature));
  for (const name of Object.keys(files).filter((path) => /^[^./][^/]*\.luau$/.test(path))) {
    describe(`${feature}/${name}`, () => {
      const source = files[name];
      const expected = expectedOutput(source);

      function expectToPass({ output, error }) {
        expect(expected, "the script's --> comments").not.toBe("");
        expect(error).toBeUndefined();
        expect(output).toBe(expected);
      }

      test.each(SELECTED_TIERS)("%s", (_, tier) =>
        runOnTier(tier, async (options) => {
          const result = await run(source, { ...options, files });
          expectToPass(result);
          return result.machine;
        }),
      );

      test.runIf(LUAU_BIN && !OURS_ALONE.has(feature))("upstream", () =>
        expectToPass(runUpstream(source, { files })),
      );
    });
  }
}
