import { expect } from "vitest";
import { observe } from "../support/observe.ts";
import { synchronousJit } from "../support/tiers.ts";

/** Low enough for a test to pass quickly, and high enough for feedback to be gathered first. */
const THRESHOLD = 20;
/** At level 2 the bytecode compiler would inline the very functions that a test is about. */
const DEFAULTS = { optimizationLevel: 1 };

/**
 * Runs source with the JIT, and expects the interpreter's output and steps. Besides what `observe`
 * gives there is `units`, with the `name`, `ir` and `request` of each compilation.
 */
export async function runBoth(source, { jit, ...options } = {}) {
  const expected = await observe(source, { ...DEFAULTS, ...options });
  const actual = await runCompiled(source, { jit, ...options });
  expect(actual.output).toBe(expected.output);
  expect(actual.steps).toBe(expected.steps);
  return actual;
}

/** Only functions marked `@native` are compiled. `change` may alter each request first. */
export async function runCompiled(source, { jit: settings, ...options } = {}) {
  const { change = (request) => request, ...rest } = settings ?? {};
  const jit = await synchronousJit({ mode: "flagged", threshold: THRESHOLD, ...rest });
  const { compiler } = jit;
  const units = [];
  function submit(batch, onDone) {
    const requests = batch.units.map(change);
    compiler.submit({ ...batch, units: requests, dumpsIr: true }, (result) => {
      requests.forEach((request, index) => {
        units.push({ name: request.protos[0].name, request, ...result.units[index] });
      });
      onDone(result);
    });
  }
  const result = await observe(source, {
    ...DEFAULTS,
    ...options,
    jit: { ...jit, compiler: { ...compiler, submit } },
  });
  return { ...result, units };
}

/**
 * Makes `f` hot, upsets it and calls it again. Gives how often its code then left. The parts are what
 * comes before `f`, its parameters, its body, the hot arguments, the upset and new arguments.
 */
export async function exitsAfterUpset([
  before,
  parameters,
  body,
  hotArguments,
  upset,
  newArguments = hotArguments,
]) {
  const withComma = newArguments && `, ${newArguments}`;
  const warmUp = `${before}
    @native local function f(${parameters}) ${body} end
    for _ = 1, 60 do f(${hotArguments}) end`;
  const hot = await runBoth(warmUp);
  const upsetRun = await runBoth(`${warmUp}
    ${upset}
    for _ = 1, 12 do print(pcall(f${withComma})) end
    print("done")`);
  expect(upsetRun.output).toMatch(/done\n$/);
  expect(hot.units.map(({ name }) => name)).toContain("f");
  return upsetRun.stats.deoptimizations - hot.stats.deoptimizations;
}

/** The operations of `f`, without its exits: all of them, and those from its loop's top to its end. */
export async function operationsOf(definitions, call) {
  const { units } = await runBoth(`${definitions}\nfor _ = 1, 60 do ${call} end print(${call})`);
  const { ir } = units.findLast(
    ({ name, request }) => name === "f" && request.loopHeader === undefined,
  );
  const whole = ir.replace(/^ {4}.*\n/gm, "");
  return { whole, loop: /^\w+: loop[^]*^ +repeat /m.exec(whole)?.[0] };
}

/** `count` pieces of source. */
export function repeated(count, piece, separator = "\n") {
  return Array.from({ length: count }, (_, index) => piece(index + 1)).join(separator);
}
