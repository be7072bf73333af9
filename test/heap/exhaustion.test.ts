// With no limit of the host's, memory runs out when the engine will not grow it. A flag makes that early,
// in a process of its own.

import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

const FILLERS = [
  "while true do kept = { kept } end",
  "for i = 1, math.huge do kept = { kept, `a{i}`, `b{i}`, `c{i}` } end",
  "while true do kept = { kept, coroutine.create(print), setmetatable({}, { __mode = 'k' }) } end",
  "local function add() kept = { kept, table.create(40) } end while pcall(add) do end for _ = 1, 9 do pcall(add) end add()",
];

function runHost(body, pages = 256) {
  const flags = [`--wasm-max-mem-pages=${pages}`, "--input-type=module"];
  const input = `import { Luau } from "./dist/index.js"; ${body}`;
  return execFileSync(process.execPath, flags, { input, encoding: "utf8" });
}

test("a VM whose memory cannot grow reports it, and goes on once the data is dropped", () => {
  const output = runHost(`for (const source of ${JSON.stringify(FILLERS)}) {
    const vm = await Luau.create({ jit: "off" });
    const fill = vm.load(source);
    for (const start of [fill, fill.async]) {
      const error = await (async () => start())().catch((thrown) => thrown);
      vm.globals.set("kept", undefined);
      vm.collect();
      console.log(error.kind ?? error.message, vm.run("return #table.create(2e5, 0)"));
    }
  }`);
  expect(output).toBe("memory 200000\n".repeat(2 * FILLERS.length));
});

test("garbage that has filled it is collected before the next call", () => {
  const output = runHost(`const vm = await Luau.create({ jit: "off" });
    try { vm.run("local kept while true do kept = { kept } end"); } catch (error) { console.log(error.kind); }
    console.log(vm.run("return #...", { args: ["x".repeat(1e6)] }));`);
  expect(output).toBe("memory\n1000000\n");
});

test("the VM ends if not even the reserve has room for the collector's lists", () => {
  // A larger heap would be marked with a bitmap in place of the list.
  const output = runHost(
    `const vm = await Luau.create({ jit: "off" });
    try { vm.run("pcall(function() while true do kept = { ${"{}, ".repeat(200)}{}, {}, {}, kept } end end)"); vm.collect(); }
    catch (error) { console.log(error.message); }`,
    112,
  );
  expect(output).toMatch(/^the VM cannot be used .* no memory is left for the collector/);
});
