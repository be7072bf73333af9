// How both libraries behave in a VM: on each tier, under limits, and in the command.

import { expect, onTestFinished, test, vi } from "vitest";
import { Layout } from "../../../src/generated/layout.ts";
import { TableFlag } from "../../../src/abi/tags.ts";
import { Luau } from "../../../src/index.ts";
import { anchorOf } from "../../../src/vm/values/handles.ts";
import { failureOf, onEveryTier } from "../../api/support.ts";
import { command, succeeded } from "../../cli/support.ts";
import { evaluator } from "./support.ts";

const FORMATTERS = [
  [`require("@lune/datetime").now():formatUniversalTime`, "%c"],
  ["DateTime.now():FormatUniversalTime", "LLLL"],
];

onEveryTier("DateTime", (create) => {
  test("both read the host's clock", async () => {
    const { all } = evaluator(await create({ clock: () => 1500.25, timeZone: "Asia/Tokyo" }));
    expect(all(`Lune.now():formatLocalTime("%+"), tostring(DateTime.now())`)).toEqual([
      "1970-01-01T09:00:01.500250+09:00",
      "1500",
    ]);
  });

  test("values work in a hot loop", async () => {
    const source = `local Lune = require("@lune/datetime")
      local kept, total = {}, 0
      for day = 1, 60 do
        local time = DateTime.fromUniversalTime(2024, 1, 1, 24 * (day - 1))
        kept[day] = Lune.fromUniversalTime(Lune.fromIsoDate(time:ToIsoDate()):toUniversalTime())
        assert(time == DateTime.fromUnixTimestamp(kept[day].unixTimestamp))
        assert(typeof(time) == "DateTime" and (day == 1 or kept[day - 1] < kept[day]))
        total += time:ToUniversalTime().Day
      end
      return total, kept[60]:formatUniversalTime("%d %B")`;
    expect((await create()).run(source, { all: true })).toEqual([931, "29 February"]);
  });

  test("values and libraries are read-only, and mistakes are ordinary errors", async () => {
    const { all, error } = evaluator(await create());
    expect(all("typeof(Lune.now()), type(DateTime.now()), getmetatable(Lune.now())")).toEqual([
      "DateTime",
      "userdata",
      "The metatable is locked",
    ]);
    const tables = ["Lune", "DateTime", "Lune.now():toLocalTime()"];
    expect(all(tables.map((table) => `table.isfrozen(${table})`).join())).not.toContain(false);
    expect(error("DateTime.now().constructor")).toBe(
      "constructor is not a valid member of DateTime",
    );
    expect(error("(function() Lune.now().unixTimestamp = 0 end)()")).toContain("is read-only");
    expect(error("Lune.now().toIsoDate()")).toContain("#1 to 'toIsoDate' (DateTime expected)");
    expect(error("Lune.now().toIsoDate(newproxy(true))")).toContain("got userdata");
    expect(error("DateTime.now().ToIsoDate(Lune.now())")).toContain("from another library");
    expect(error("DateTime.now()[nil]")).toContain("string expected, got nil");
    expect(error("Lune.now() < 1")).toBe("attempt to compare DateTime < number");
    expect(error("Lune.fromLocalTime(1)")).toContain("table expected, got number");
    const failing = "setmetatable({}, { __index = function() error('mine', 0) end })";
    expect(all(`pcall(Lune.fromLocalTime, ${failing})`)).toEqual([false, "mine"]);
  });
});

test.each(FORMATTERS)("a long format of %s keeps to the limits", async (formatter, token) => {
  const source = `return #${formatter}(string.rep("${token}", ...))`;
  const kindUnder = async (limits, count) => {
    const vm = await Luau.create({ jit: "off", limits });
    const { kind } = failureOf(() => vm.run(source, { args: [count] }));
    expect(vm.run(source, { args: [1], limits: { timeMs: Infinity } })).toBeGreaterThan(0);
    return kind;
  };
  expect(await kindUnder({ timeMs: 50 }, 1e7)).toBe("timeout");
  expect(await kindUnder({ steps: 20_000 }, 20_000)).toBe("timeout");
  expect(await kindUnder({ memoryBytes: 600_000 }, 40_000)).toBe("memory");
});

test("a token is whole wherever it lies in a long format", async () => {
  const { all } = evaluator(await Luau.create({ clock: () => 0 }));
  const source = `Lune.now():formatUniversalTime(("é%Y."):rep(1000)),
    DateTime.now():FormatUniversalTime(("éYYYY."):rep(1000))`;
  expect(all(source)).toEqual(["é1970.".repeat(1000), "é1970.".repeat(1000)]);
});

test("values count towards the memory limit, and are collected", async () => {
  const vm = await Luau.create({ jit: "off", limits: { memoryBytes: 1e6 } });
  const source =
    "local kept = table.create(30000) for i = 1, 30000 do kept[...or i] = DateTime.now() end";
  vm.run(source, { args: [1] });
  expect(failureOf(() => vm.run(source)).kind).toBe("memory");
});

test("a script that formats only numbers does not load Intl", async () => {
  const spy = vi.spyOn(Intl, "DateTimeFormat");
  onTestFinished(() => spy.mockRestore());
  const { all } = evaluator(await Luau.create({ clock: () => 0 }));
  all(`Lune.now():formatLocalTime(nil, "tr"), DateTime.now():FormatLocalTime("YYYY", "nl")`);
  expect(spy).not.toHaveBeenCalled();
});

test("the libraries, and a global of that name, leave the fast paths on", async () => {
  const vm = await Luau.create({ jit: "off" });
  vm.run(`DateTime.now() require("@lune/datetime").now() DateTime = require("@lune/datetime")`);
  const { link, address } = anchorOf(vm.globals);
  const flags = link.open.machine.heap.get(Layout.HeapObject.flags, address);
  expect(flags & TableFlag.SafeEnvironment).toBe(TableFlag.SafeEnvironment);
  expect(vm.run("return DateTime.fromUnixTimestamp(1).unixTimestamp")).toBe(1);
});

test("the command and its REPL have both, in the zone of TZ", () => {
  vi.stubEnv("TZ", "Asia/Kolkata");
  onTestFinished(() => vi.unstubAllEnvs());
  const source = `print(require("@lune/datetime").fromUnixTimestamp(0):formatLocalTime("%R %z"))
    print(DateTime.fromUnixTimestamp(0):FormatLocalTime("LT", "en-us"))\n`;
  const expected = succeeded("05:30 +0530\n5:30 AM\n");
  expect(command(["a.luau"], { files: { "a.luau": source } })).toEqual(expected);
  expect(command([], { input: source })).toEqual(expected);
});
