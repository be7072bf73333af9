import { expect, test, vi } from "vitest";
import { compileChunk } from "../../src/compiler/compile.ts";
import { compile, Luau } from "../../src/index.ts";
import { ChunkCache } from "../../src/vm/loading/chunk-cache.ts";

vi.mock("../../src/compiler/compile.ts", { spy: true });

test("1,000 VMs compile a script, its module and its string once each, in the same steps", async () => {
  const padding = "do end ".repeat(2000);
  const script = `return require("rules") + loadstring("${padding} return 2")()`;
  const resolveModule = () => Buffer.from(`${padding} return 1`);
  compileChunk.mockClear();
  const steps = new Set();
  for (let index = 0; index < 1000; index++) {
    const vm = await Luau.create({ resolveModule });
    expect(vm.run(script)).toBe(3);
    steps.add(vm.stats().steps);
    vm.dispose();
  }
  expect(compileChunk).toHaveBeenCalledTimes(3);
  expect([...steps]).toEqual([expect.toSatisfy((count) => count > 10_000)]);
});

test("levels, names and later changes to the bytes are not mixed up", async () => {
  const vm = await Luau.create();
  const bare = await Luau.create({ debugLevel: 0 });
  expect(() => vm.run("\nerror('no')", { name: "a" })).toThrow("a:2: no");
  expect(() => vm.run("\nerror('no')", { name: "b" })).toThrow("b:2: no");
  expect(() => bare.run("\nerror('no')", { name: "b" })).not.toThrow("b:2: no");

  const bytes = Buffer.from(compile("return 'first'"));
  const original = Buffer.from(bytes);
  expect(vm.run(bytes)).toBe("first");
  bytes.write("other", bytes.indexOf("first"));
  expect([vm.run(bytes), vm.run(original)]).toEqual(["other", "first"]);
});

test("every byte tells programs apart", () => {
  const cache = new ChunkCache(1e6);
  const read = (program) => ({ byte: program[0] });
  for (let byte = 0; byte < 256; byte++)
    expect(cache.chunkOf(Uint8Array.of(byte), {}, read)).toEqual({ byte });
});

test("the cache is bounded, and keeps what was used last", () => {
  const cache = new ChunkCache(3500);
  const compiled = [];
  const huge = "x".repeat(5000);
  for (const program of ["a", "b", "c", "a", "d", huge, huge, "a", "c", "b"])
    cache.chunkOf(program, {}, () => (compiled.push(program), {}));
  expect(compiled).toEqual(["a", "b", "c", "d", huge, huge, "b"]);
});
