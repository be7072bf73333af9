// Code that is made for a debugger must do what any other does.

import { expect, test } from "vitest";
import { Target } from "../../src/debug/target.ts";
import { Luau } from "../../src/index.ts";
import { TIERS } from "../support/tiers.ts";
import { FEATURES, observe, scriptsOf } from "./scripts.ts";

const SAMPLE = process.env.LUAU_THOROUGH ? FEATURES : ["records"];

test.each(SAMPLE)("%s: debuggable bytecode", async (feature) => {
  for (const [name, source] of scriptsOf(feature)) {
    const [plain, debuggable] = [
      await observe(source),
      await observe(source, { debuggable: true }),
    ];
    expect(debuggable.lines, name).toEqual(plain.lines);
  }
});

test
  .runIf(process.env.LUAU_THOROUGH)
  .each(["jit", "language", "metatables", "coroutine", "records"])(
  "%s: compiled code that keeps its locals",
  async (feature) => {
    const tools = Luau.debuggerTools;
    const prepare = (vm) => new Target(tools.runtimeOf(vm), tools, "main", () => {});
    for (const [name, source] of scriptsOf(feature))
      expect(await observe(source, { tier: TIERS.warm, prepare }), name).toEqual(
        await observe(source),
      );
  },
);
