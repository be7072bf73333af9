import { expect, test } from "vitest";
import { compile, Luau } from "../../src/index.ts";
import { Op } from "../../src/decoder/index.ts";
import { setSource, Source } from "../../src/vm/loading/source.ts";
import { machineOf, verifyHeap } from "../support/inside.ts";
import { createWith, failureOf, onEveryTier } from "./support.ts";

const GAME = { name: "game.luau" };

const linesOf = ({ lines }) => Object.fromEntries(lines.map(({ line, count }) => [line, count]));
const callsOf = ({ functions }) =>
  functions.map(({ name, line, count }) => `${name}:${line} ${count}`);

function hasCounters(vm) {
  const protos = [...machineOf(vm).protos.values()];
  return protos.some(({ instructions }) => instructions.some(({ op }) => op === Op.Coverage));
}

/** What the comments of the form `-- 3` at the ends of a program's lines say. */
function expectedIn(source) {
  const counts = source.split("\n").map((text, index) => [index + 1, /-- (\d+)$/.exec(text)?.[1]]);
  return Object.fromEntries(
    counts.filter(([, count]) => count).map(([line, count]) => [line, +count]),
  );
}

const PROGRAM = `local DEBUG = false -- 1
local function add(a, b) -- 1
  return a + b -- 64
end
local function unused() -- 1
  return 1 -- 0
end
local function empty() end -- 1
local function spin(n) -- 1
  while n > 0 do n -= 1 end -- 21
end
type Point = { x: number }
local sum = 0 -- 1
for i = 1, 60 do -- 1
  sum = add(sum, if i == 50 then 0.5 else i) -- 60
  if i % 3 == 0 then -- 60
    continue -- 20
  elseif DEBUG then -- 40
    print("dead") -- 0
  end
  local ok = i > 30 -- 40
    and tostring(i) -- 20
  pcall(function() -- 40
    local _ = #ok -- 40
    empty() -- 20
  end)
  sum = math.max( -- 40
    math.abs(sum), -- 40
    0
  )
end
for i = 1, 3 do sum = add(sum, i) end -- 3
repeat -- 1
  spin(20) -- 1
until true
do return add(vector.one, vector.one) end -- 1
print("after") -- 0`;

onEveryTier("coverage", (create) => {
  test.each([0, 1, 2])("has exact counts at level %d", async (optimizationLevel) => {
    const vm = await create({ optimizationLevel });
    vm.startCoverage();
    vm.run(PROGRAM, GAME);
    const [file] = vm.stopCoverage().files;
    const expected = expectedIn(PROGRAM);
    // Level 0 has code for constants, too.
    if (optimizationLevel === 0) Object.assign(expected, { 29: 40, 35: 1 });
    expect(linesOf(file)).toEqual(expected);
    expect(callsOf(file)).toEqual([
      "<main>:1 1",
      "add:2 64",
      "unused:5 0",
      "empty:8 20",
      "spin:9 1",
      "<anonymous>:23 40",
    ]);
  });

  test("counts code that was loaded before, and tasks that are in the middle of it", async () => {
    const source = `local log = {} -- 0
      local slow = setmetatable({}, { __index = function(_, key) -- 0
        task.wait() -- 0
        return key -- 0
      end })
      record Pair { first: any, second: any } -- 0
      function step() -- 0
        table.insert(log, "step") -- 30
      end
      task.spawn(function() -- 0
        while true do -- 0
          local pair = Pair { first = #log, second = select("#", pcall(task.wait)) } -- 30
          assert(pair.first < 99 and pair.second == 2) -- 30
          step() -- 30
        end
      end)
      return log -- 0`;
    const vm = await create();
    const log = vm.run(source, GAME);
    const play = () => Array.from({ length: 30 }, () => vm.tick(1));
    play();
    vm.startCoverage();
    play();
    const [file] = vm.stopCoverage().files;
    play();
    expect(linesOf(file)).toEqual(expectedIn(source));
    expect(log.length).toBe(90);
    verifyHeap(vm);
  });

  test("a function that has inlined another file's counts it too, and stops", async () => {
    const resolveModule = () => ({
      name: "half.luau",
      source: "return function(x)\nreturn x / 2 end",
    });
    const vm = await create({ resolveModule });
    const source =
      "local half = require('half') return function() for i = 1, 99 do half(i) end end";
    const play = vm.run(source, GAME);
    for (const turns of [1, 2]) {
      play();
      vm.startCoverage({ filter: (name) => name !== GAME.name });
      for (let turn = 0; turn < turns; turn++) play();
      expect(vm.stopCoverage().files.map(linesOf)).toEqual([{ 1: 0, 2: 99 * turns }]);
    }
    expect(hasCounters(vm)).toBe(false);
  });

  test("keeps what was counted before a limit, a collection or a restore", async () => {
    const vm = await create();
    const spin = vm.run("count = 0 return function()\nwhile true do\ncount += 1 end end", GAME);
    const before = vm.snapshot();
    vm.startCoverage();
    let total = 0;
    const play = () => {
      vm.globals.set("count", 0);
      failureOf(() => vm.run(spin, { limits: { steps: 500 } }));
      total += vm.globals.get("count");
    };
    play();
    const during = vm.snapshot();
    for (const snapshot of [before, during, during]) {
      vm.run("local _", { name: "short.luau" });
      vm.collect();
      vm.restore(snapshot);
      play();
    }
    expect(vm.readCoverage().files.map(linesOf)).toEqual([{ 1: 0, 2: 4, 3: total }, { 1: 3 }]);

    const fork = await create({ snapshot: during });
    expect(hasCounters(fork)).toBe(false);
    fork.startCoverage();
    expect(fork.stopCoverage().files.map(linesOf)).toEqual([{ 1: 0, 2: 0, 3: 0 }]);
  });
});

test("a save has no counters, and one that is restored is counted from where it was", async () => {
  const vm = await createWith({});
  vm.run("n = 0 task.spawn(function()\nwhile task.wait() do\nn += 1 end end)", GAME);
  const plain = vm.save();
  vm.startCoverage();
  expect(vm.save()).toEqual(plain);
  for (const save of [plain, plain]) {
    vm.tick(1);
    vm.restore(save);
  }
  vm.tick(1);
  expect(vm.globals.get("n")).toBe(1);
  const { files, skipped } = vm.stopCoverage();
  expect([files.map(linesOf), skipped]).toEqual([[{ 1: 0, 2: 3, 3: 3 }], []]);
});

test.each([1, 2])("a reload at level %d is counted as another text", async (optimizationLevel) => {
  const textWith = (step) => `local SCALE, total = 10, 0
    local function add(amount)
      total += amount * SCALE
    end
    function step()
      ${step}
      return total
    end`;
  const vm = await createWith({ jit: { mode: "all", threshold: 0 } }, { optimizationLevel });
  vm.startCoverage({ filter: (name) => name === GAME.name });
  vm.run(textWith("add(1)"), GAME);
  const step = vm.globals.get("step");
  step();
  expect(() => vm.reload(GAME.name, "function (")).toThrow("Expected");
  step();
  vm.reload(GAME.name, textWith("add(2) add(3)"));
  expect([step(), step(), step()]).toEqual([70, 120, 170]);
  const { files, skipped } = vm.stopCoverage();
  expect(skipped).toEqual([]);
  expect(files.map(linesOf)).toEqual([
    { 1: 1, 2: 1, 3: 2, 5: 1, 6: 2, 7: 2 },
    { 1: 0, 2: 0, 3: 6, 5: 0, 6: 3, 7: 3 },
  ]);
  expect(step()).toBe(220);
});

test("a function that is not what its source compiles to keeps its code", async () => {
  const vm = await createWith({});
  const textWith = (body) =>
    `function same()\nreturn "one" end\nfunction other(a)\nreturn ${body} end`;
  vm.run(textWith("a + a"), GAME);
  const [{ load }] = machineOf(vm).protos.values();
  setSource(load.chunk, new Source(textWith("a.b.c.d"), {}));
  vm.startCoverage({ filter: (name) => name === GAME.name });
  expect(vm.run("return same() .. other(2)")).toBe("one4");
  const { files, skipped } = vm.stopCoverage();
  expect([files.map(linesOf), skipped]).toEqual([[{ 1: 0, 2: 1, 3: 0, 4: 0 }], [GAME.name]]);
});

test("compiled code counts, and has no more exits for it", async () => {
  const statsWith = async (isCounted) => {
    const vm = await createWith({ jit: { mode: "all", threshold: 20 } });
    if (isCounted) vm.startCoverage();
    vm.run(PROGRAM.replace("1, 60", "1, 600").replace("i == 50", "i == 500"));
    const { steps, compiledFunctions, compiledLoops, deoptimizations } = vm.stats();
    return { steps, compiledFunctions, compiledLoops, deoptimizations };
  };
  const plain = await statsWith(false);
  expect(plain.deoptimizations).toBeGreaterThan(0);
  expect(await statsWith(true)).toEqual(plain);
});

test("the report is LCOV, with each text of a file once", async () => {
  const vm = await Luau.create({ debugLevel: 0 });
  vm.startCoverage();
  const source = "local a, b = function() end, function()\n  return 1\nend\na()";
  for (const text of [source, source, "loadstring('local _')()"])
    vm.run(text, { name: "a\nb.luau" });
  vm.run(compile("return 1"), { name: "compiled.luauc" });
  const { lcov, skipped } = vm.stopCoverage();
  expect(skipped).toEqual(["compiled.luauc"]);
  expect(lcov.split("\n").join(" | ")).toBe(
    "TN: | SF:a b.luau | FN:1,<main> | FN:1,<anonymous>:1 | FN:1,<anonymous>:1#2 | FNDA:2,<main> | " +
      "FNDA:2,<anonymous>:1 | FNDA:0,<anonymous>:1#2 | FNF:3 | FNH:2 | DA:1,2 | DA:2,0 | DA:4,2 | LF:3 | " +
      "LH:2 | end_of_record | SF:a b.luau | FN:1,<main> | FNDA:1,<main> | FNF:1 | FNH:1 | DA:1,1 | " +
      "LF:1 | LH:1 | end_of_record | ",
  );
});

test("a line that inlining has folded away in some calls is left out, and not miscounted", async () => {
  const vm = await Luau.create({ optimizationLevel: 2 });
  vm.startCoverage();
  vm.run("local function f(a, b)\nreturn a +\nb * 2\nend\nlocal _ = f(1, 2) + f(..., ...)", {
    args: [1],
  });
  expect(vm.stopCoverage().files.map(linesOf)).toEqual([{ 1: 1, 2: 2, 5: 1 }]);
});

test("mistakes are named", async () => {
  const vm = await Luau.create();
  const inCall = (action) => () => vm.run("(...)()", { args: [action] });
  expect(() => vm.stopCoverage()).toThrow("call startCoverage first");
  expect(() => vm.readCoverage()).toThrow("call startCoverage first");
  expect(() => vm.startCoverage({ files: [] })).toThrow('unknown option "files"');
  expect(() => vm.startCoverage({ filter: "src" })).toThrow("filter must be a function");
  expect(inCall(() => vm.startCoverage())).toThrow("while the VM is running a call");
  vm.startCoverage();
  expect(() => vm.startCoverage()).toThrow("already");
  expect(inCall(() => vm.stopCoverage())).toThrow("while the VM is running a call");
  expect(() => Luau.createSync({ training: true }).startCoverage()).toThrow("training");
});
