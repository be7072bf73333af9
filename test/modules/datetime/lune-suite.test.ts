// Lune's own tests, as they are in the checkout that LUNE_SRC names.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { onEveryTier } from "../../api/support.ts";

const FOLDER = process.env.LUNE_SRC && join(process.env.LUNE_SRC, "tests", "datetime");
/** With `--test-locales`, one script compares with what `date` prints in French. */
const PROCESS = {
  args: ["--test-locales"],
  exec: () => ({ ok: true, stdout: "samedi, 26 août 2023\n" }),
};

onEveryTier("Lune's tests", (create) => {
  test.runIf(FOLDER).each(["UTC", "America/Los_Angeles"])("in %s", async (timeZone) => {
    const names = readdirSync(FOLDER);
    expect(names).not.toEqual([]);
    for (const name of names) {
      const vm = await create({ timeZone, print: () => {} });
      vm.registerModule("@lune/process", PROCESS);
      vm.run(readFileSync(join(FOLDER, name)), { name });
    }
  });
});
