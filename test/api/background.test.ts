// The built package in a process of its own, with the compiler in its worker.

import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

const ENTRY = new URL("../../dist/index.js", import.meta.url);

/** The process has to end by itself, with no VM disposed. */
function outputOf(program) {
  const source = `import { Luau } from "${ENTRY}";\n${program}`;
  const options = { input: source, encoding: "utf8", timeout: 100_000 };
  return JSON.parse(execFileSync(process.execPath, ["--input-type=module"], options));
}

test("VMs share one compiler, and short calls get their code without the event loop", () => {
  const result = outputOf(`
    let workers = 0;
    process.on("worker", () => workers++);
    const texts = [];
    const first = await Luau.create({ jit: "all" });
    const add = first.load("local a, b = ... return a + b");
    while (first.stats().compiledFunctions === 0) add(1, 2);

    const second = await Luau.create({ onWasm: (text) => texts.push(text) });
    second.run("--!native\\nfor i = 1, 5000 do x = i end");
    await second.whenCompiled();
    const { compiledLoops } = second.stats();
    console.log(JSON.stringify({ workers, sum: add(3, 4), compiledLoops, text: texts[0] }));`);
  expect(result).toMatchObject({ workers: 1, sum: 7, compiledLoops: 1 });
  expect(result.text).toContain("(module");
});

test("code that is not flagged starts no worker", () => {
  const workers = outputOf(`
    let workers = 0;
    process.on("worker", () => workers++);
    (await Luau.create()).run("for i = 1, 1e5 do x = i end");
    setTimeout(() => console.log(workers));`);
  expect(workers).toBe(0);
});
