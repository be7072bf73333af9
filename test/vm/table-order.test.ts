// Traversal order and `#` must be upstream's for any history of a table in which no key was removed,
// and `#` also where elements were.

import { describe, expect, test } from "vitest";
import { run } from "../support/run.ts";
import { runOnTier } from "../support/tier-trial.ts";
import { SELECTED_TIERS } from "../support/tiers.ts";
import { LUAU_BIN, runUpstream } from "../support/upstream.ts";

const TABLES = 150;
const PRELUDE = `
local function show(t)
  local keys = {}
  for key in t do table.insert(keys, tostring(key)) end
  print(#t, table.concat(keys, " "))
end
local function set(t, key, value) t[key] = value end
`;

function randomProgram(seed) {
  const below = (limit) => (seed = (seed * 48271) % 0x7fffffff) % limit;
  const pick = (...choices) => choices[below(choices.length)]();
  const times = (count, make) => Array.from({ length: count }, make);
  const name = () => ["x", "id", "name", "position", "a_rather_longer_name"][below(5)] + below(60);
  const index = () => 1 + below(24);
  const key = () =>
    pick(
      index,
      index,
      () => `"${name()}"`,
      () => below(2000) - 500,
      () => below(100) / 8,
      () => below(2) === 0,
    );
  const item = () =>
    pick(
      () => "1",
      () => `${name()} = 1`,
      () => `[${key()}] = 1`,
    );

  function growing() {
    const start = pick(
      () => "{}",
      () => `{${times(below(10), item).join(", ")}}`,
      () => `{${times(below(10), () => `${name()} = 1`).join(", ")}}`,
      () => `table.create(${below(10)}, 1)`,
    );
    const isRecord = below(3) === 0;
    const field = () => `t.${name()} = 1`;
    const step = () =>
      pick(
        field,
        () => `t[${key()}] = 1`,
        () => `set(t, ${key()}, 1)`,
        () => "table.insert(t, 1)",
        () =>
          pick(
            () => "show(t)",
            () => "t = table.clone(t)",
          ),
      );
    return [
      `local t = ${start}`,
      ...times(below(below(4) ? 20 : 200), isRecord ? field : step),
      "show(t)",
    ];
  }

  function withHoles() {
    const step = () =>
      pick(
        () => `t[${index()}] = 1`,
        () => `t[${index()}] = nil`,
        () => "t[#t + 1] = 1",
        () => "table.remove(t)",
        () => "print(#t)",
      );
    const elements = times(below(20), () => (below(4) ? "1" : "nil"));
    return [`local t = {${elements.join(", ")}}`, ...times(below(40), step), "print(#t)"];
  }

  const tables = times(TABLES, () => `do ${pick(growing, growing, withHoles).join("; ")} end`);
  return PRELUDE + tables.join("\n");
}

describe.runIf(LUAU_BIN).each([1, 2, 3, 4])("random tables from seed %d", (seed) => {
  const source = randomProgram(seed);

  test.each(SELECTED_TIERS.filter(([name]) => name === "off" || name === "warm"))("%s", (_, tier) =>
    runOnTier(tier, async (options) => {
      const { output, error, machine } = await run(source, options);
      expect(error).toBeUndefined();
      expect(output.split("\n").length).toBeGreaterThan(TABLES);
      expect(output).toBe(runUpstream(source).output);
      return machine;
    }),
  );
});
