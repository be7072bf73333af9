// Running and timing scripts.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { command } from "../../cli/support.ts";
import {
  button,
  choose,
  listing,
  onPlayground,
  printed,
  run,
  start,
  transcript,
  whenIdle,
} from "./support.ts";

const TASKS = [
  'print("a") task.wait(0.1) print("b")',
  'task.delay(0.05, print, "late") task.defer(print, "soon") print("now")',
  'task.spawn(function() error("boom") end) print("on") task.delay(0, function() error("again") end)',
  // Deferred work waits for the script, however many turns the event loop gets meanwhile.
  'task.defer(print, "after") for i = 1, 3e7 do end print("first")',
  'task.delay(0.01, coroutine.running(), "woken") print(coroutine.yield())',
  'task.cancel(task.delay(100, print, "never")) task.spawn(task.wait, math.huge) print("over")',
  'task.delay(0.01, print, "goes on") error("stop")',
  'print("a") coroutine.yield()',
  'print("a") task.wait(math.huge)',
];

onPlayground((open) => {
  test("a script runs in both tiers, and shows its output, bytecode, WebAssembly and times", async () => {
    const { page, errors } = await open();
    await run(page, "local sum = 0\nfor i = 1, 3e6 do sum += i % 7 end\nprint('sum', sum)");

    expect(await printed(page)).toBe("sum\t8999997\n");
    expect(await page.textContent("#facts")).toMatch(/^1 function compiled in \d+ ms/);
    for (const row of await page.locator("[data-lane]").all()) {
      expect(await row.locator(".time").textContent()).toMatch(/^[\d.]+ ms$/);
      const width = () =>
        row.locator(".track").evaluate((t) => getComputedStyle(t, "::before").width);
      await expect.poll(async () => parseFloat(await width())).toBeGreaterThan(0);
    }
    const bytecode = await listing(page, "Bytecode");
    await expect.poll(() => bytecode.textContent()).toContain("FORNLOOP");
    const wasm = await listing(page, "WebAssembly");
    await expect.poll(() => wasm.textContent()).toContain("(func $main@script:1/loop:2");
    expect(errors).toEqual([]);
  });

  test("every example of computing is compiled, and prints what the library prints under Node", async () => {
    const { Luau } = await import("luau-jit");
    const { page, errors } = await open();
    for (const [title, file] of [
      ["Fibonacci", "fibonacci"],
      ["Game of Life", "life"],
      ["Bouncing particles", "particles"],
      ["A change of type", "surprise"],
      ["Mandelbrot set", "mandelbrot"],
    ]) {
      let expected = "";
      const vm = await Luau.create({ jit: "off", print: (text) => (expected += `${text}\n`) });
      vm.run(readFileSync(`playground/examples/${file}.luau`));
      vm.dispose();

      await choose(page, title);
      await whenIdle(page);
      expect(await printed(page)).toBe(expected);
      expect(await page.textContent("#facts")).toMatch(
        /^[1-9]\d* functions? compiled.*same output/,
      );
    }
    expect(errors).toEqual([]);
  });

  test("tasks print and fail as under the command", async () => {
    const { page, errors } = await open();
    for (const source of TASKS) {
      const { stdout, stderr, status } = command(["script.luau"], {
        files: { "script.luau": source },
      });
      await run(page, source);
      const shownErrors = await page.locator("#output .error").allTextContents();
      const firstLines = (texts) => texts.map((text) => text.split("\n")[0]);
      const output = shownErrors.reduce(
        (text, one) => text.replace(one, ""),
        await transcript(page),
      );
      expect(output, source).toBe(stdout);
      const expected = Array.from(stderr.matchAll(/^(.*)\nstacktrace:/gm), ([, message]) =>
        message.replace("./script.luau", "script"),
      );
      expect(firstLines(shownErrors), source).toEqual(expected);
      const facts = status === 0 ? /same output$/ : /without an error/;
      expect(await page.textContent("#facts"), source).toMatch(facts);
    }
    expect(errors).toEqual([]);
  });

  test("a task's error stands where it happened, and is marked while the others go on", async () => {
    const { page } = await open();
    await start(
      page,
      `print("a")\ntask.spawn(error, "one")\ntask.defer(function()\nerror("two") end)
    task.wait() print("b")\nwhile true do task.wait(0.05) end`,
    );
    await expect.poll(() => transcript(page)).toMatch(/^a\none\n[^]*script:4: two\n[^]*b\n$/);
    expect((await page.locator(".cm-lintRange-error").allTextContents()).join("")).toContain("two");
    await button(page, "Stop").click();
    expect(await page.textContent("#verdict")).toBe("Stopped");
  });

  test("waiting takes real time once, and is left out of the bars", async () => {
    const { page } = await open();
    const before = Date.now();
    await run(page, "local t = os.clock() print(task.wait(3) >= 3, os.clock() - t >= 3)");
    expect(Date.now() - before).toBeGreaterThanOrEqual(3000);
    expect(await printed(page)).toBe("true\ttrue\n");
    expect(await page.textContent("#facts")).toContain("waiting is not timed · same output");

    await choose(page, "Tasks");
    await whenIdle(page);
    expect(await printed(page)).toMatch(/^Hare: 4\nBoth are on the pad[^]*Tortoise: lift-off\n/);
  });

  test("no run sees what an earlier one has left", async () => {
    const { page } = await open();
    for (const source of [
      'if Registry then error("already loaded") end Registry = {} print("ok")',
      'Cache = Cache or print("ok") or true',
      'if math.floor(1.5) == 1 then print("ok") end math = {}',
      'local g = getfenv(0) if not g.seen then print("ok") end g.seen = true',
      'loadstring("n = (n or 0) + 1")() print(n == 1 and "ok")',
      'print(done or "ok") task.delay(0.01, function() done = 1 end) task.delay(math.huge, print)',
    ]) {
      await run(page, source);
      expect(await transcript(page), source).toBe("ok\n");
      expect(await page.textContent("#facts"), source).toMatch(/same output$/);
    }
  });

  test("the runs of a script have the same random numbers and clock, and the next has others", async () => {
    const { page } = await open();
    const source = `print(math.random(), os.clock(), os.time(), os.date(), tostring({}))
    local start, turns = os.clock(), 0
    while os.clock() - start < 0.05 do turns += 1 end
    math.randomseed(os.time())
    print(turns, math.random(), task.wait(), DateTime.now().UnixTimestampMillis)`;
    const outputs = [];
    for (const _ of [1, 2]) {
      await run(page, source);
      expect(await page.textContent("#failure")).toBe("");
      expect(await page.textContent("#facts")).toMatch(/same output$/);
      outputs.push((await printed(page)).split("\t"));
    }
    expect(outputs[0][0]).not.toBe(outputs[1][0]);
    expect(Math.abs(Date.now() / 1000 - Number(outputs[1][2]))).toBeLessThan(3600);
  });

  test("runs that still differ are pointed out, with the line and the reason", async () => {
    const { page } = await open();
    await run(
      page,
      `local function f(x) local t = { x = x } return t.x end
    print("same") for i = 1, 1e5 do f(i) end
    local before = gcinfo() for i = 1, 2000 do f(i) end print("<b>" .. gcinfo(), gcinfo() - before)`,
    );
    expect(await page.textContent("#facts")).not.toContain("same output");
    expect(await page.textContent("#difference")).toMatch(
      /different text: line 2 is “<b>\d+\s\S+” here, and “<b>.*The reason may be gcinfo/,
    );
    await run(page, "print(1)");
    expect(await page.textContent("#difference")).toBe("");
  });

  test("a runaway script can be stopped, and the next one runs", async () => {
    const { page } = await open();
    await choose(page, "Runaway loop");
    await expect.poll(() => printed(page)).toContain("None below 200001");
    await page.getByRole("button", { name: "Stop" }).click();
    expect(await page.textContent("#verdict")).toBe("Stopped");
    await expect.poll(() => page.workers().length).toBe(0);

    await run(page, "print(1 + 1)");
    expect(await printed(page)).toBe("2\n");
    expect(await page.textContent("#verdict")).toBe("Nothing was compiled");
  });

  test("endless output is cut, and the page still answers", async () => {
    const { page } = await open();
    await start(page, "while true do print('again') end");
    await expect.poll(() => printed(page)).toContain("left out");
    await page.getByRole("button", { name: "Stop" }).click();
    expect((await printed(page)).match(/again/g)).toHaveLength(2000);
  });

  test("endless errors are cut too, and an error is shown after output that was cut", async () => {
    const { page } = await open();
    await run(
      page,
      "for i = 1, 3000 do print(i) end for i = 1, 100 do task.spawn(error, 'no') end",
    );
    expect(await page.locator("#output .error").count()).toBe(21);
    expect(await transcript(page)).toMatch(/output is left out\nno\n[^]*errors are left out\n$/);
  });

  test("markup in a script's output, errors and names stays text", async () => {
    const { page } = await open();
    const markup = "<b id=injected>é&amp;</b>";
    await run(page, `print("${markup}")\nerror("${markup}")`);
    expect(await printed(page)).toBe(`${markup}\n`);
    expect(await page.textContent("#failure")).toContain(`script:2: ${markup}`);
    const bytecode = await listing(page, "Bytecode");
    await expect.poll(() => bytecode.textContent()).toContain("<b id=injected>");
    expect(await page.locator("#injected").count()).toBe(0);
  });

  test("an error is marked on its line", async () => {
    const { page } = await open();
    for (const broken of ["local x = = 2", "local x = nil + 2"]) {
      await run(page, `local a = 1\n${broken}\nprint(a)`);
      expect(await page.textContent("#failure")).toMatch(/^script:2: /);
      expect((await page.locator(".cm-lintRange-error").allTextContents()).join("")).toBe(broken);
    }
  });
});
