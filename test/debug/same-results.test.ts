// Code that is made for a debugger must do what any other does.

import { expect, test } from "vitest";
import { Activation } from "../../src/debug/scopes.ts";
import { framesOf } from "../../src/debug/stacks.ts";
import { Target } from "../../src/debug/target.ts";
import { show } from "../../src/debug/values.ts";
import { Layout } from "../../src/generated/layout.ts";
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

/** Gives a function that shows the locals of every frame that is running. */
function watchLocals(vm) {
  const tools = Luau.debuggerTools;
  const target = new Target(tools.runtimeOf(vm), tools, "main", () => {});
  const { machine } = target;
  const showLocal = ({ name, read }) => `${name} = ${show(machine, read(), true)}`;
  return () =>
    framesOf(machine, machine.heap.state(Layout.State.thread))
      .filter(({ loaded }) => loaded)
      .slice(0, 8)
      .flatMap((frame) => Activation.allIn(target, frame))
      .map(({ line, locals }) => `${line}: ${locals.map(showLocal).join(", ")}`);
}

test
  .runIf(process.env.LUAU_THOROUGH)
  .each(["jit", "language", "metatables", "coroutine", "records"])(
  "%s: compiled code has the same locals as the interpreter at each print",
  async (feature) => {
    for (const [index, [name, source]] of scriptsOf(feature).entries()) {
      const options = { prepare: watchLocals, optimizationLevel: 1 + (index % 2) };
      const tier = index % 4 < 2 ? TIERS.warm : TIERS.eager;
      expect(await observe(source, { ...options, tier }), name).toEqual(
        await observe(source, options),
      );
    }
  },
);
