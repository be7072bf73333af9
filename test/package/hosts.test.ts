import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";

const SUITES = ["test/package", "examples/workerd/test"];

test("the hosts in the docs are the hosts that are tested", () => {
  const [table] = /^(\|.*\n)+/m.exec(readFileSync("docs/hosts.md", "utf8"));
  const rows = table.match(/(?<=^\| )[^|]+?(?= +\|)/gm).slice(2);
  const tested = SUITES.flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => name.endsWith(".e2e.ts"))
      .flatMap(
        (name) => readFileSync(join(folder, name), "utf8").match(/(?<=host\(")[^"]+/g) ?? [],
      ),
  );
  expect(new Set(tested)).toEqual(new Set(rows));
});
