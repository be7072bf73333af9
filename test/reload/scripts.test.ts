// Each script of `test/scripts` is a reload's new version of an empty file, so all of it runs as a patch. A
// second reload, which only moves its lines, must then run nothing.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { createWith } from "../api/support.ts";
import { expectedOutput } from "../support/expected-output.ts";
import { readFolder } from "../support/folders.ts";
import { TIERS } from "../support/tiers.ts";

const ROOT = fileURLToPath(new URL("../scripts", import.meta.url));
const THOROUGH = [
  "base",
  "coroutine",
  "jit",
  "language",
  "metatables",
  "records",
  "string",
  "table",
];
const FEATURES = process.env.LUAU_THOROUGH ? THOROUGH : ["language"];

describe.each(readdirSync(ROOT).filter((feature) => FEATURES.includes(feature)))(
  "%s",
  (feature) => {
    const scripts = Object.entries(readFolder(join(ROOT, feature))).filter(
      ([path, source]) => /^[^./][^/]*\.luau$/.test(path) && !source.includes("require("),
    );
    test.each(scripts)("%s runs as a patch, once", async (_, source) => {
      let output = "";
      const vm = await createWith(TIERS.off, { write: (bytes) => (output += Buffer.from(bytes)) });
      vm.run("", { name: "script" });
      vm.reload("script", source);
      expect(output).toBe(expectedOutput(source));
      expect(vm.reload("script", `\n${source}`)).toEqual({
        replaced: [],
        added: [],
        kept: [],
        unmatched: [],
      });
      expect(output).toBe(expectedOutput(source));
    });
  },
);
