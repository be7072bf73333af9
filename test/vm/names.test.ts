import { describe, expect, test } from "vitest";
import { Tag } from "../../src/abi/tags.ts";
import { compileChunk, compileNamed } from "../../src/compiler/index.ts";
import { imageOf } from "../../src/decoder/index.ts";
import { Layout } from "../../src/generated/layout.ts";
import { compile, Luau } from "../../src/index.ts";
import { objectsOf } from "../../src/vm/census.ts";
import { chunkOf } from "../../src/vm/loading/host-programs.ts";
import { namesOf } from "../../src/vm/loading/names.ts";
import { machineOf } from "../support/inside.ts";

const SOURCE = `
local SPEED, TITLE, UP = 5, "é", vector.create(0, 1, 0)
local RATE = 2 * 3
local count = 0
local function step(by)
  local HALF = 0.5
  do local next = count + by * RATE * HALF; count = next end
  return count
end
return step`;

const names = (list) => list.map(({ name }) => name);

describe("the names of variables", () => {
  test.each([0, 1, 2])("taking notes changes no bytecode at level %i", (optimizationLevel) => {
    for (const debugLevel of [0, 1, 2]) {
      const options = { optimizationLevel, debugLevel };
      expect(imageOf(compileNamed(SOURCE, options).chunk).words).toEqual(
        imageOf(compileChunk(SOURCE, options)).words,
      );
    }
  });

  test("are recovered with default options", () => {
    const [step, main] = namesOf(chunkOf(SOURCE, "a", {}));
    expect(names(step.locals)).toEqual(["next", "by"]);
    expect(step.upvalues).toEqual([
      { name: "count", declaration: Buffer.from(SOURCE).indexOf("count"), isReassigned: true },
    ]);
    expect(step.constants).toMatchObject([
      { name: "RATE", value: 6 },
      { name: "HALF", value: 0.5 },
    ]);
    expect(names(main.locals)).toEqual(["SPEED", "TITLE", "UP", "count", "step"]);
  });

  test("have the registers and scopes that debugLevel 2 gives", () => {
    const options = { optimizationLevel: 2, debugLevel: 2 };
    const scopes = (all) =>
      all.map(({ locals }) => locals.map((at) => [at.name, at.register, at.startPc, at.endPc]));
    const fromBytecode = namesOf(chunkOf(compile(SOURCE, options), "a", {}));
    expect(scopes(namesOf(chunkOf(SOURCE, "a", options)))).toEqual(scopes(fromBytecode));
  });

  test("have folded strings and vectors", () => {
    const { constants } = namesOf(chunkOf(SOURCE, "a", { optimizationLevel: 2 })).at(-1);
    expect(Object.fromEntries(constants.map(({ name, value }) => [name, value]))).toEqual({
      SPEED: 5,
      TITLE: new TextEncoder().encode("é"),
      UP: [0, 1, 0],
      RATE: 6,
    });
  });

  test("outlast a change to the bytes that were compiled", () => {
    const bytes = new TextEncoder().encode("\uFEFFlocal first = ...");
    const chunk = chunkOf(bytes, "a", {});
    bytes.fill(32);
    expect(names(namesOf(chunk)[0].locals)).toEqual(["first"]);
  });

  test("are missing from plain bytecode", () => {
    expect(namesOf(chunkOf(compile(SOURCE), "a", {}))).toBeUndefined();
  });
});

test("a census lists each reachable object once, in any phase of the collector", () => {
  using vm = Luau.createSync({ jit: "off", stressCollector: 200 });
  const { heap } = machineOf(vm);
  const threads = () =>
    objectsOf(heap).filter((at) => heap.get(Layout.HeapObject.kind, at) === Tag.Thread).length;
  const before = threads();
  vm.run("kept = {}");
  for (let count = 1; count <= 50; count++) {
    vm.run(`
      local thread = coroutine.create(print)
      kept[function() return thread end] = { thread }
      coroutine.create(print)`);
    expect(threads()).toBe(before + count);
  }
});
