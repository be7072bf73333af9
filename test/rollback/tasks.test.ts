// Snapshots and forks of the libraries that keep state of their own.

import { expect, test } from "vitest";
import { onEveryTier, sleep } from "../api/support.ts";

onEveryTier("snapshots", (create) => {
  /** `play` gives what the next ticks print. */
  async function room(options) {
    const printed = [];
    const vm = await create({ ...options, print: (text) => printed.push(text) });
    function play(ticks, tickOptions) {
      for (let tick = 0; tick < ticks; tick++) vm.tick(1, tickOptions);
      return printed.splice(0);
    }
    return { vm, play };
  }

  test("bring back waiting, delayed, deferred and cancelled tasks", async () => {
    const { vm, play } = await room();
    vm.run(`
      task.spawn(function() for i = 1, 3 do print("waited", task.wait(2), i) end end)
      doomed = task.delay(4, print, "delayed")`);
    play(2);
    vm.run(`task.defer(print, "deferred")`);
    const snapshot = vm.snapshot();
    const expected = ["deferred", "delayed", "waited\t2\t2", "waited\t2\t3"];
    vm.run("task.cancel(doomed)");
    expect(play(9)).toEqual(expected.toSpliced(1, 1));
    vm.restore(snapshot);
    expect(play(9)).toEqual(expected);
    expect((await room({ snapshot })).play(9)).toEqual(expected);
  });

  test("bring back a task that was paused in mid-loop", async () => {
    const { vm, play } = await room();
    const sliced = { slice: { steps: 100 } };
    vm.run(`task.defer(coroutine.wrap(function()
      local sum = 0
      for i = 1, 450 do sum += i end
      print(sum)
    end))`);
    play(2, sliced);
    const snapshot = vm.snapshot();
    const fork = await room({ snapshot });
    expect(play(3, sliced)).toEqual(["101475"]);
    vm.restore(snapshot);
    for (const each of [play, fork.play])
      expect([each(2, sliced), each(1, sliced)]).toEqual([[], ["101475"]]);
  });

  test("a task gets its promise's outcome again, and so does each fork's", async () => {
    const { vm, play } = await room();
    let calls = 0;
    vm.globals.set("fetch", async () => ++calls);
    vm.run("task.spawn(function() print(fetch()) end)");
    const snapshot = vm.snapshot();
    await sleep(0);
    expect(play(2)).toEqual(["1"]);
    vm.restore(snapshot);
    expect(play(2)).toEqual(["1"]);
    expect((await room({ snapshot })).play(2)).toEqual(["1"]);
  });

  test("an asynchronous call in task.wait is rolled back like any task", async () => {
    const { vm, play } = await room();
    const call = vm.runAsync("for i = 1, 3 do task.wait() print(i) end return 'done'");
    await expect.poll(() => vm.tick(0)).toBe(true);
    const snapshot = vm.snapshot();
    const [next] = play(0).concat(play(1)).slice(-1);
    vm.restore(snapshot);
    expect(play(1)).toEqual([next]);
    await expect.poll(() => vm.tick(1)).toBe(false);
    expect(await call).toBe("done");
    play(0);

    // Without its call, the thread goes on as a task.
    vm.restore(snapshot);
    expect(play(5).at(-1)).toBe("3");
    expect((await room({ snapshot })).play(5).at(-1)).toBe("3");
  });

  test("keep DateTime values, which a fork reads in its own zone", async () => {
    const vm = await create({ clock: () => 86_400_000, timeZone: "UTC" });
    const bare = vm.snapshot();
    const hours =
      "return born:ToLocalTime().Hour, DateTime.now().UnixTimestamp - born.UnixTimestamp";
    vm.run("born = DateTime.now()");
    const snapshot = vm.snapshot();
    vm.restore(bare);
    expect(vm.run("return born, DateTime.now().UnixTimestamp", { all: true })).toEqual([
      undefined,
      86_400,
    ]);
    vm.restore(snapshot);
    expect(vm.run(hours, { all: true })).toEqual([0, 0]);
    vm.dispose();
    const fork = await create({ snapshot, clock: () => 86_405_000, timeZone: "Asia/Tokyo" });
    expect(fork.run(hours, { all: true })).toEqual([9, 5]);
  });
});
