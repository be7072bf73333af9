// What the JIT tells a script's author: where and why code was deoptimised, and which code is whose.

import { describe, expect, test } from "vitest";
import { Luau } from "../../dist/index.js";
import { blockingCompiler } from "../../dist/node.js";

const compiler = await blockingCompiler();

function run(source, options, name = "script") {
  const vm = Luau.createSync({ jit: "flagged", jitThreshold: 20, compiler, ...options });
  vm.run(source, { name });
  return vm;
}

/** `f` is on line 1, and its body starts on line 2. */
const upset = (body, usual, unusual) => `@native function f(x)
    ${body}
  end
  for _ = 1, 100 do f(${usual}) end
  f(${unusual})`;

describe("stats().deoptimized", () => {
  test.for([
    ["return x + 1", "1", "'1'", /^arithmetic met a new type/],
    ["return x.a", "{ a = 1 }", "{ b = 1, a = 2 }", /^a field access met a new shape/],
    ["return x[1]", "{ 1 }", "{}", /^an index met/],
    ["local y = x() return y", "math.random", "os.clock", /^a call went to another function/],
    ["if x then return 1 end return 2", "true", "false", /^a condition went a new way/],
    ["for i = 1, x do end", "2", "'2'", /^a (variable of the )?loop got/],
    ["for _ in x do end", "{ 1 }", "string.gmatch('', 'a')", /^a loop met a new kind/],
    ["return math.abs(x)", "1", "'1'", /^a library function got a new kind of argument/],
    ["return bit32.bnot(x)", "1", "1.5", /^a function of bit32 got a fraction/],
    ["return #x", "{}", "''", /^LENGTH met a new kind of value/],
  ])("explains %s", ([body, usual, unusual, reason]) => {
    const { deoptimized, deoptimizations } = run(upset(body, usual, unusual)).stats();
    const place = { name: "f", chunk: "script", line: 1, exitLine: 2 };
    expect(deoptimized).toEqual([{ ...place, reason: expect.stringMatching(reason), count: 1 }]);
    expect(deoptimizations).toBe(1);
  });

  test("says when code had never run", () => {
    const source = upset("for _, t in x do\nt.a = 1 end", "{}", "{ {} }");
    expect(run(source).stats().deoptimized).toMatchObject([
      { exitLine: 3, reason: "it reached code that had never run" },
    ]);
  });

  test("names the inlined function, counts each exit, and outlasts a restore", () => {
    const vm = run(
      `
      local function inner(x) return x + 1 end
      function outer(x) local y = inner(x) return y end
      for i = 1, 100 do outer(i) end`,
      { jit: "all" },
    );
    const snapshot = vm.snapshot();
    vm.run("outer('1')");
    const before = vm.stats().deoptimized;
    vm.restore(snapshot);
    vm.run("outer('1')");
    const countOf = (list) => list.reduce((sum, { count }) => sum + count, 0);
    const { deoptimized, deoptimizations } = vm.stats();
    expect(deoptimized).toMatchObject([{ name: "inner", line: 2, exitLine: 2 }]);
    expect([countOf(deoptimized), countOf(before)]).toEqual([deoptimizations, deoptimizations / 2]);
  });

  test("has at most 200 places", () => {
    const one = "do @native function f(x) return x + 1 end for i = 1, 3 do f(i) end f('1') end";
    const stats = run(`${one}\n`.repeat(205), { jitThreshold: 2 }).stats();
    expect([stats.deoptimized.length, stats.deoptimizations]).toEqual([200, 205]);
  });

  test("has only the function for stored code", async () => {
    const source = upset("return x + 1", "1", "...");
    const training = await Luau.create({ training: true, jitThreshold: 20 });
    training.run(source, { args: [1] });
    const vm = await Luau.create();
    vm.run(new WebAssembly.Module(await training.build()), { args: ["1"] });
    expect(vm.stats().deoptimized).toMatchObject([
      { name: "f", exitLine: 1, reason: "its stored code met something new", count: 1 },
    ]);
  });
});

describe("the text of WebAssembly", () => {
  function symbolsOf(source, name) {
    const texts = [];
    run(source, { jit: "all", dump: { wasm: (text) => texts.push(text) } }, name);
    expect(texts.join("")).not.toMatch(/\$unit\d/);
    return [...texts.join("").matchAll(/^ \(func \$(\S+)/gm)].map(([, symbol]) => symbol);
  }

  test("names functions and loops by their place in the source", () => {
    const source = `
      local function fib(n) return if n < 2 then n else fib(n - 1) + fib(n - 2) end
      fib(10)
      local sum = 0
      for i = 1, 100 do
        sum += i
      end
      for _, one in table.create(100, 1) do
        sum += one
      end
      while sum > 0 do
        sum -= 1
      end`;
    expect(new Set(symbolsOf(source, "a folder/my (game).luau"))).toEqual(
      new Set([
        "fib@my_game.luau:2",
        ...[5, 8, 11].map((line) => `main@my_game.luau:1/loop:${line}`),
      ]),
    );
  });
});
