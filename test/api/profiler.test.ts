import { expect, onTestFinished, test, vi } from "vitest";
import { FUEL_PER_SLICE } from "../../src/abi/limits.ts";
import { Luau } from "../../src/index.ts";
import { machineOf } from "../support/inside.ts";
import { checkProfile, hitsByStack } from "../support/profiles.ts";
import { createWith, failureOf, onEveryTier } from "./support.ts";

/** A clock that moves only when told, or by `perRead` each time that it is read. */
function useClock(perRead = 0) {
  const clock = { now: 0 };
  const spy = vi.spyOn(performance, "now").mockImplementation(() => (clock.now += perRead));
  onTestFinished(() => spy.mockRestore());
  return clock;
}

function profileOf(vm, action) {
  vm.startProfiling({ samplesPerSecond: 1000 });
  action();
  return checkProfile(vm.stopProfiling());
}

const GAME = `local function heavy()
  local sum = 0
  for i = 1, 90000 do
    sum += i
  end
  for i = 1, 30000 do
    sum -= i
  end
end
local function light() for i = 1, 30000 do end end
return function()
  heavy()
  coroutine.wrap(light)()
end`;

test.each([
  ["interpreted", { mode: "off" }],
  ["compiled", { mode: "all", threshold: 0 }],
])("time goes to the function, line and tier that took it (%s)", async (tier, jit) => {
  const vm = await createWith({ jit });
  const play = vm.run(GAME, { name: "game.luau" });
  play();
  useClock(1);
  const profile = profileOf(vm, () => [1, 2, 3, 4].forEach(() => play()));
  const hits = hitsByStack(profile);
  const heavy = hits[`(anonymous) [${tier}] > heavy [${tier}]`];
  const light = hits[`(anonymous) [${tier}] > (anonymous) [builtin] > light [${tier}]`];
  expect(heavy / light).toBeGreaterThan(3);
  expect(heavy / light).toBeLessThan(5);

  const node = profile.nodes.find(({ callFrame }) => callFrame.functionName === `heavy [${tier}]`);
  expect(node.callFrame).toMatchObject({ url: "game.luau", lineNumber: 0 });
  const ticksAt = (line) => node.positionTicks.find((position) => position.line === line).ticks;
  expect(ticksAt(4) / ticksAt(7)).toBeGreaterThan(2);
  expect(ticksAt(4) / ticksAt(7)).toBeLessThan(4);
});

test("a function without a loop, and a builtin with much to do, are found", async () => {
  const vm = await createWith({});
  const play = vm.load(`local function leaf() end
    for _ = 1, 20000 do leaf() end
    for _ = 1, 20 do string.rep("x", 9000) end`);
  useClock(1);
  const hits = hitsByStack(profileOf(vm, play));
  expect(hits["(main) [interpreted] > leaf [interpreted]"]).toBeGreaterThan(50);
  expect(hits["(main) [interpreted] > rep [builtin]"]).toBeGreaterThanOrEqual(40);
});

test("host functions, print and the time between calls are measured exactly", async () => {
  const clock = useClock();
  const vm = await createWith({}, { print: () => (clock.now += 3) });
  vm.globals.set("query", function query(callback) {
    clock.now += 5;
    callback?.();
  });
  vm.run("task.defer(function()\nquery()\nquery(function() print() end) end)", { name: "a" });
  const profile = profileOf(vm, () => ((clock.now += 16), vm.tick(0)));
  expect(hitsByStack(profile)).toEqual({
    "(idle)": 16,
    "(anonymous) [interpreted] > query [host]": 10,
    "(anonymous) [interpreted] > query [host] > (anonymous) [interpreted] > print [builtin]": 3,
  });
  const calls = profile.nodes.filter(({ callFrame }) => callFrame.functionName === "query [host]");
  expect(calls.map((node) => node.positionTicks)).toEqual([
    [{ line: 2, ticks: 5 }],
    [{ line: 3, ticks: 5 }],
  ]);
  expect(profile.timeDeltas).toEqual([0, 16000, 5000, 5000, 3000]);
});

test("the collector and the JIT have entries of their own", async () => {
  const vm = await createWith({ jit: { mode: "all", threshold: 0 } });
  useClock(1);
  const hits = hitsByStack(profileOf(vm, () => vm.run("collectgarbage()")));
  expect(Object.keys(hits)).toEqual(expect.arrayContaining(["(garbage collector)", "(JIT)"]));
});

onEveryTier(
  "profiling",
  (create) => {
    const ROOM = `count = 0
      local function bump() count += 1 end
      local function down(depth) if depth > 0 then down(depth - 1) end bump() end
      local text = string.rep("x", 5000)
      return function()
        for i = 1, 30 do
          down(if i == 7 then 400 else i)
          count += #(text .. i):upper() + (if text < text .. "y" then 1 else 0)
          table.sort({ 3, 1, 2 }, function(a, b) bump() return a < b end)
          for _ = 1, 100 do bump() sink = {} end
        end
      end`;

    async function transcriptOf(isProfiled) {
      const vm = await create();
      if (isProfiled) vm.startProfiling({ samplesPerSecond: 100_000 });
      const play = vm.run(ROOM);
      const lines = [];
      const note = (text) => lines.push(`${vm.globals.get("count")} ${vm.stats().steps} ${text}`);
      for (let steps = 1; steps < 9000; steps += 211) {
        note(failureOf(() => vm.run(play, { limits: { steps } })).traceback);
        note(play());
      }
      vm.run("task.defer(...)", { args: [play] });
      while (vm.tick(0, { slice: { steps: 301 } })) note("paused");
      if (isProfiled) checkProfile(vm.stopProfiling());
      return lines;
    }

    test("moves no count of steps, no limit and no pause", async () => {
      expect(await transcriptOf(true)).toEqual(await transcriptOf(false));
    });
  },
  { stress: false },
);

test("it goes on across a restore, and a fork is not profiled", async () => {
  const vm = await createWith({});
  const spin = vm.run("return function() for _ = 1, 10000 do end end");
  const before = vm.snapshot();
  const clock = useClock(1);
  let during;
  const profile = profileOf(vm, () => {
    spin();
    during = vm.snapshot();
    vm.restore(before);
    vm.run("local function later() for _ = 1, 10000 do end end later()");
  });
  expect(hitsByStack(profile)["(main) [interpreted] > later [interpreted]"]).toBeGreaterThan(30);

  const fork = await createWith({}, { snapshot: during });
  const { now } = clock;
  for (const either of [vm, fork]) either.inherit(spin)();
  expect(clock.now - now).toBeLessThan(10);
});

test("an asynchronous call is idle while it waits", async () => {
  const clock = useClock();
  const vm = await createWith({});
  vm.globals.set("sleep", () => Promise.resolve().then(() => (clock.now += 9)));
  vm.startProfiling({ samplesPerSecond: 1000 });
  await vm.runAsync("sleep()");
  expect(hitsByStack(checkProfile(vm.stopProfiling()))).toEqual({ "(idle)": 9 });
});

/** A clock that goes by the VM's steps, at a nanosecond each, and by what the host's functions add. */
function useSteps(vm) {
  const { core } = machineOf(vm);
  const clock = { extra: 0, reads: 0 };
  const read = () => (clock.reads++, core.limitSlice(FUEL_PER_SLICE) / 1e6 + clock.extra);
  performance.now = read;
  onTestFinished(() => void delete performance.now);
  return clock;
}

test("the clock is read seldom, yet a sample is taken where it falls due", async () => {
  const vm = await createWith({});
  // A round is a millisecond, and `brief` is a thousandth of it.
  const play = vm.load(`local function pause(steps) for _ = 1, steps do end end
    local function brief() for _ = 1, 999 do end end
    pause(600)
    for _ = 1, 10 do pause(999000) brief() end`);
  const clock = useSteps(vm);
  const hits = hitsByStack(profileOf(vm, play));
  expect(hits).toEqual({ "(main) [interpreted] > brief [interpreted]": 10 });
  expect(clock.reads).toBeLessThan(1500);
});

test("quick calls across the boundary are mostly untimed, and get their share all the same", async () => {
  const vm = await createWith({});
  const clock = useSteps(vm);
  const take = (milliseconds) => void (clock.extra += milliseconds);
  const play = vm.run("local quick = ... return function() quick() end", {
    args: [
      function quick() {
        take(31e-6);
      },
    ],
  });
  const calls = 1e6;
  const hits = hitsByStack(
    profileOf(vm, () => {
      for (let call = 1; call <= calls; call++) play(take(call % 1e5 === 0 ? 5 : 10e-6));
    }),
  );
  expect(clock.reads).toBeLessThan(calls / 10);
  expect(hits["(anonymous) [interpreted] > quick [host]"]).toBeGreaterThan(20);
  expect(hits["(idle)"]).toBeGreaterThanOrEqual(50);
  expect(hits["(idle)"]).toBeLessThan(70);
});

test("mistakes are named", async () => {
  const vm = await Luau.create();
  expect(() => vm.stopProfiling()).toThrow("call startProfiling first");
  expect(() => vm.startProfiling({ rate: 1 })).toThrow('unknown option "rate"');
  for (const samplesPerSecond of [0, 1.5, "9", 1e9])
    expect(() => vm.startProfiling({ samplesPerSecond })).toThrow("whole number from 1 to 100000");
  expect(() => vm.run("(...)()", { args: [() => vm.startProfiling()] })).toThrow("running a call");
  vm.startProfiling();
  expect(() => vm.startProfiling()).toThrow("already");
  checkProfile(vm.stopProfiling());
});
