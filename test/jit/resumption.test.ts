// Compiled code that goes on from a call, after a yield or a recursion too deep for the host's stack.

import { expect, test } from "vitest";
import { SeenCall } from "../../src/abi/feedback.ts";
import { isCall, readInstructions } from "../../src/decoder/index.ts";
import { RESUMPTION } from "../../src/jit/compile/profile.ts";
import { runBoth } from "./support.ts";

const DRAIN = `local co = coroutine.wrap(f) local sum = 0
  for i = 1, 400 do sum += tonumber(co(if i > 300 then "5" else i, 2)) or 0 end print(sum)`;

test.each([
  ["a loop", "local a = 0 while true do a += coroutine.yield(a) end"],
  [
    "loops inside one another",
    `for i = 1, 1e9 do for _, v in {1, 2, 3} do
      local got = coroutine.yield(i + v) if got == 7 then break end coroutine.yield(got) end end`,
  ],
  [
    "a call that takes all its results",
    "while true do coroutine.yield(math.max(coroutine.yield(1))) end",
  ],
  [
    "a call that wants more results than come",
    "while true do local a, b, c = coroutine.yield(1) coroutine.yield(c or a + b) end",
  ],
  ["a function of varargs", "while true do coroutine.yield(select('#', ...) + ...) end"],
  [
    "a variable that a closure shares",
    "local n = 0 local function up() n += 1 end while true do up() coroutine.yield(n) n *= 1.01 end",
  ],
])("a yield comes back to compiled code in %s", async (_, body) => {
  const { units } = await runBoth(`@native local function f(...) ${body} end ${DRAIN}`);
  expect(units.some(({ request }) => request.loopHeader === RESUMPTION)).toBe(true);
});

test("a call that yields only later is added to the code", async () => {
  const { units } = await runBoth(`
    @native local function f()
      for i = 1, 200 do coroutine.yield(i) end
      while true do coroutine.yield(2) end
    end
    local co = coroutine.wrap(f)
    for _ = 1, 12000 do co() end`);
  const last = units.findLast(({ request }) => request.loopHeader === RESUMPTION);
  const [{ proto, seen }] = last.request.protos;
  const calls = readInstructions(proto.code).filter(isCall);
  expect(calls.map(({ pc }) => seen[pc] & SeenCall.Resumed)).toEqual([
    SeenCall.Resumed,
    SeenCall.Resumed,
  ]);
});

test("a deep recursion returns through compiled code, and an error from there has its line", async () => {
  const { units, output } = await runBoth(`
    @native local function f(n, last) if n == 0 then return last end
      return 1 + f(n - 1, last) end
    for _ = 1, 3 do print(f(3000, 0)) end
    print(pcall(f, 3000, {}))`);
  expect(units.some(({ request }) => request.loopHeader === RESUMPTION)).toBe(true);
  expect(output).toMatch(/3000\nfalse\t.*:3: attempt to perform arithmetic/);
});
