// Frames, as scripts and the host's stack see them.

import { describe, expect, test } from "vitest";
import { repeated, runBoth, runCompiled } from "./support.ts";

describe("through inlined calls", () => {
  const chain = (innermost) => `@native local function inner(a)
      ${innermost}
    end
    @native local function middle(a)
      return inner(a) + 1
    end
    @native local function outer(a)
      return middle(a) + 1
    end
    for _ = 1, 60 do outer(1) end`;

  async function outputOf(source) {
    const { output, units } = await runBoth(source);
    const { request, guards } = units.find(({ name }) => name === "outer");
    expect(guards.map(({ proto }) => request.protos[proto].name)).toContain("inner");
    return output;
  }

  test("a failed guard gives every frame's line", async () => {
    const source = `${chain("return a + 1")} print(select(2, xpcall(outer, debug.traceback, {})))`;
    expect(await outputOf(source)).toMatch(
      /^script:2: attempt.*\nscript:2 function inner\nscript:5 function middle\nscript:8 function outer\n/,
    );
  });

  test("debug.info sees every frame without leaving the code", async () => {
    const look = `seen = {debug.info(2, "nl")} seen[3] = debug.info(3, "l") return a + 1`;
    expect(await outputOf(`${chain(look)} print(unpack(seen))`)).toBe("middle\t5\t8\n");
  });

  test("an error's level counts them", async () => {
    const fail = `if a > 1 then error("no", 3) end return a + 1`;
    expect(await outputOf(`${chain(fail)} print(pcall(outer, 2))`)).toBe("false\tscript:8: no\n");
  });

  test("a yield keeps them", async () => {
    const source = `${chain("if coroutine.isyieldable() and a > 1 then coroutine.yield() end return a + 1")}
      for _ = 1, 30 do
        local thread = coroutine.create(outer)
        coroutine.resume(thread, 2)
        last = {debug.info(thread, 2, "n"), coroutine.resume(thread)}
      end
      print(unpack(last))`;
    expect(await outputOf(source)).toBe("middle\ttrue\t5\n");
  });

  test("the stack overflows at the same depth", async () => {
    const { output } = await runBoth(`local deepest
      @native local function after(n) deepest = n return n + 1 end
      @native local function dive(n) return 1 + dive(after(n)) end
      print(pcall(dive, 1)) print(deepest)`);
    expect(output).toMatch(/stack overflow\n\d{5}\n$/);
  });

  test("results that are padded beyond the callee's registers stay inside the stack", async () => {
    const { output } = await runBoth(
      `local function none(...) end
      @native local function inner() local ${repeated(120, (n) => `a${n}`, ", ")} = none() return none() end
      @native local function outer() local ${repeated(190, (n) => `b${n}`, ", ")} = inner() return b190 end
      local kept = {}
      for i = 1, 300 do
        local start = coroutine.wrap(function(...) return outer() end)
        kept[i] = {start(unpack(table.create(i % 70, 1))), buffer.create(3000 + i * 16)}
      end
      print(#kept)`,
      { jit: { threshold: 3 } },
    );
    expect(output).toBe("300\n");
  });
});

describe.each([10, 100])("recursion that keeps %i vectors in each frame", (count) => {
  const program = (nest) => `
    local dive
    local nested = setmetatable({}, {__index = function(_, n) return dive(8, n) end})
    local values = table.create(${count}, vector.one)
    dive = @native function(depth, nesting)
      local below = 0
      for turn = 1, 2 do
        ${repeated(count, (n) => `local v${n} = values[${n}] * turn`)}
        if turn == 2 then
          if depth > 0 then below = dive(depth - 1, nesting) elseif nesting > 0 then below = ${nest} end
        end
        below += (${repeated(count, (n) => `v${n}`, " + ")}).x
      end
      return below
    end
    for _ = 1, 20 do dive(1, 1) end
    print(pcall(dive, 3000, 0))
    print(pcall(dive, 300, 190))
    print(pcall(dive, 300, 250))`;

  test.each([
    ["resumes", "coroutine.wrap(dive)(8, nesting - 1)"],
    ["metamethods", "nested[nesting - 1]"],
  ])("fits the host's stack under nested %s", async (_, nest) => {
    const { output, stats } = await runBoth(program(nest));
    expect(output).toMatch(/^true.*\ntrue.*\nfalse.*C stack overflow\n$/);
    expect(stats).toMatchObject({
      compiledFunctions: 1,
      interpreted: expect.not.arrayContaining([
        expect.objectContaining({ reason: "too many values at once" }),
      ]),
    });
  });
});

test("a loop that waits for its garbage to clear a weak table ends, though it makes none", async () => {
  const { output, units } = await runCompiled(
    `local weak = setmetatable({}, {__mode = "v"})
    @native local function wait() while weak[1] do local garbage = {} end end
    local function fill() weak[1] = {} end
    fill() wait() print("cleared")`,
    { maxSteps: 1e9 },
  );
  expect(output).toBe("cleared\n");
  expect(units[0].ir).not.toMatch(/^ {2}\w+ = allocate/m);
});

test("running out of memory in compiled code leaves frames that can be traced", async () => {
  const { output, stats } = await runBoth(
    `@native local function twice(text) return text .. text end
    for _ = 1, 50 do twice("a") end
    local isOk, text, thread = true, "a", nil
    while isOk do
      thread = coroutine.create(twice)
      isOk, text = coroutine.resume(thread, text)
    end
    print(text, debug.traceback(thread))`,
    { memoryLimit: 4_000_000 },
  );
  expect(output).toMatch(/^not enough memory\tscript:1 function twice\n/);
  expect(stats.compiledFunctions).toBe(1);
});
