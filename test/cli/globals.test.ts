// Upstream reads a global as it was when the code was loaded, and so gives other answers.

import { expect, test } from "vitest";
import { command, succeeded } from "./support.ts";

const MODES = ["-O1", "-O2 --jit all --jit-sync --jit-threshold 5"];

test.each(MODES)("a function in the REPL reads globals as they are now (%s)", (mode) => {
  const input = `hp, rules = 10, { limits = { most = 10 } }
    function show() return hp, rules.limits.most, math.pi // 1, math.abs(-1), type(1) end
    for _ = 1, 50 do show() end
    hp = 3 rules.limits.most = 4
    show()
    math, type = { pi = 5, abs = tostring }, tostring
    show()\n`;
  expect(command(mode.split(" "), { input })).toEqual(
    succeeded("3\t4\t3\t1\tnumber\n3\t4\t5\t-1\t1\n"),
  );
});

test.each(MODES)("so do the code of loadstring and the script that loads it (%s)", (mode) => {
  const source = `hp = 10
    local show = loadstring("return hp, math.abs(-1)")
    for _ = 1, 50 do show() end
    hp = 3
    print(show())
    loadstring("math = { abs = tostring }")()
    print(math.abs(-2), show())`;
  const files = { "a.luau": source };
  expect(command([...mode.split(" "), "a.luau"], { files })).toEqual(
    succeeded("3\t1\n-2\t3\t-1\n"),
  );
});
