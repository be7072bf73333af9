import { expect, test } from "vitest";
import { command, failed, succeeded } from "./support.ts";

const run = (source) => command(["a.luau"], { files: { "a.luau": source } });

test("tasks run on real time until none is waiting, and the script itself can wait", () => {
  const source = `task.cancel(task.delay(1000, print))
    task.delay(math.huge, print)
    task.defer(print, "deferred")
    local start = os.clock()
    repeat until os.clock() - start > 0.02
    print(require("@lune/task").wait(0.02) >= 0.02, os.clock() - start >= 0.04)
    task.delay(0.01, print, "last")
    task.spawn(task.wait, math.huge)`;
  expect(run(source)).toEqual(succeeded("deferred\ntrue\ttrue\nlast\n"));
});

test("a script that would wait for ever fails, once its tasks are over", () => {
  const stuck = "thread would wait for ever\nstacktrace:\n";
  expect(run(`task.delay(0.01, print, "last")\ntask.wait(math.huge)`)).toEqual(
    failed(`${stuck}[C] function wait\n./a.luau:2\n`, "last\n"),
  );
  // The script loads the module, or waits for a task that does.
  for (const first of ["", `task.spawn(function() require("./b") end)`]) {
    const files = { "a.luau": `${first}\nrequire("./b")`, "b.luau": "task.wait(math.huge)" };
    expect(command(["a.luau"], { files })).toEqual(
      failed(`${stuck}[C] function require\n./a.luau:2\n`),
    );
  }
  expect(command([], { input: "task.wait(math.huge)\nprint(1)\n" })).toEqual(
    succeeded("thread would wait for ever\nstack backtrace:\n[C] function wait\nstdin:1\n\n1\n"),
  );
});

test("a task that fails is reported, and the others go on", () => {
  const source = `task.spawn(function() local x = #nil end)
    task.delay(0.01, print, "alive")
    task.wait()
    local y = -{}`;
  const errors = [
    "./a.luau:1: attempt to get length of a nil value\nstacktrace:\n./a.luau:1\n",
    "./a.luau:4: attempt to perform arithmetic (unm) on table\nstacktrace:\n./a.luau:4\n",
  ];
  expect(run(source)).toEqual(failed(errors.join(""), "alive\n"));
});

test("a script may yield if a task resumes it", () => {
  const source = `task.delay(0, coroutine.running(), "back") print(coroutine.yield())\ncoroutine.yield()`;
  const error = "thread yielded unexpectedly\nstacktrace:\n[C] function yield\n./a.luau:2\n";
  expect(run(source)).toEqual(failed(error, "back\n"));
});

test("a file's tasks end before the next file starts", () => {
  const files = { "a.luau": "task.delay(0.01, print, 1)", "b.luau": "print(2)" };
  expect(command(["a.luau", "b.luau"], { files })).toEqual(succeeded("1\n2\n"));
});

test("the REPL waits for an entry, and runs other tasks behind the prompt", () => {
  const input = `loop = task.spawn(function() while true do task.wait() end end)
    task.wait(0.01) >= 0.01, "waited"
    task.cancel(loop) task.delay(0.01, print, "at the end")\n`;
  expect(command([], { input })).toEqual(succeeded("true\twaited\nat the end\n"));
});
