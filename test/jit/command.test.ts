import { expect, test } from "vitest";
import { command } from "../cli/support.ts";

function run(source, ...words) {
  return command([...words, "script.luau"], { files: { "script.luau": source } });
}

test("the worker's code arrives while one synchronous script runs", () => {
  // Compiled code does not make the table, so the script can tell when it has arrived.
  const source = `
    @native function work(n) local p = {x = n} return p.x end
    local deadline = os.clock() + 30
    repeat
      local before = gcinfo()
      for i = 1, 2000 do work(i) end
    until gcinfo() == before or os.clock() > deadline
    print("done")`;
  const { status, stdout, stderr } = run(source, "--stats");
  expect({ status, stdout }).toEqual({ status: 0, stdout: "done\n" });
  expect(JSON.parse(stderr)).toMatchObject({ compiledFunctions: 1, deoptimizations: 0 });
});

test("--dump-ir and --dump-wat name the function, and leave the script's output alone", () => {
  const source =
    "@native function half(n) return n / 2 end for i = 1, 2000 do half(i) end print(half(3))";
  const { status, stdout, stderr } = run(source, "--jit-sync", "--dump-ir", "--dump-wat");
  expect({ status, stdout }).toEqual({ status: 0, stdout: "1.5\n" });
  expect(stderr).toMatch(/^function half, line 1, version 1\n[^]*guard[^]*= f64\.mul/);
  expect(stderr).toMatch(/^;; unit0: function half, line 1, version 1\n\(module[^]*\(f64\.mul/m);
});
