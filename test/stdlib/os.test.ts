import { afterEach, expect, test, vi } from "vitest";
import { settingsOf } from "../../src/api/options.ts";
import { Luau } from "../../src/index.ts";

function printed(expressions, system = {}) {
  let output;
  const settings = settingsOf({ jit: "off", print: (text) => (output = text) });
  new Luau({ ...settings, ...system }).run(`print(${expressions})`);
  return output.trimEnd().split("\t");
}

afterEach(() => vi.unstubAllEnvs());

test("the clock, the time and the zone are the host's", () => {
  const system = {
    clock: () => 86_400_750,
    timeZone: { offset: () => -12600, isDaylightSaving: () => true, name: () => "NST" },
  };
  expect(
    printed(
      `os.clock(), os.time(), os.date("%c %z %Z"), os.date("*t").isdst, os.date("!%X")`,
      system,
    ),
  ).toEqual(["86400.75", "86400", "Thu Jan  1 20:30:00 1970 -0330 NST", "true", "00:00:00"]);
});

test.each([
  ["America/New_York", ["19 -0500", "false", "20 -0400", "true"]],
  ["Australia/Sydney", ["11 +1100", "true", "10 +1000", "false"]],
  ["Asia/Kolkata", ["05 +0530", "false", "05 +0530", "false"]],
])("the default zone follows the process into %s", (zone, expected) => {
  vi.stubEnv("TZ", zone);
  const describe = (month) => {
    const time = Date.UTC(2024, month, 15) / 1000;
    return `os.date("%H %z", ${time}), os.date("*t", ${time}).isdst`;
  };
  expect(printed(`${describe(0)}, ${describe(6)}`)).toEqual(expected);
});

test("a zone's rules change at the very second, in whatever order they are asked for", () => {
  vi.stubEnv("TZ", "Europe/London");
  const change = Date.UTC(2024, 2, 31, 1) / 1000;
  const at = (seconds) =>
    `os.date("%X %z", ${change + seconds}), os.date("*t", ${change + seconds}).isdst`;
  expect(printed([-864000, 0, -1, 864000, -864000].map(at).join())).toEqual(
    [
      ["01:00:00 +0000", "false"],
      ["02:00:00 +0100", "true"],
      ["00:59:59 +0000", "false"],
      ["02:00:00 +0100", "true"],
      ["01:00:00 +0000", "false"],
    ].flat(),
  );
});

test("a VM follows the process into another zone between two calls", async () => {
  const vm = await Luau.create();
  const shown = ["America/New_York", "America/Chicago"].map((zone) => {
    vi.stubEnv("TZ", zone);
    return vm.run(`return os.date("%H %Z", 1e9)`);
  });
  expect(shown).toEqual(["21 EDT", "20 CDT"]);
});

test("the calendar is JavaScript's on the days around the ends of February and of the year", async () => {
  const vm = await Luau.create();
  const dateOf = vm.run(`return function(time) return os.date("!%Y %m %d %j %w", time) end`);
  for (const year of [1599, 1600, 1700, 1900, 1969, 1970, 2000, 2023, 2024, 2100, 2400]) {
    for (const day of [1, 59, 60, 61, 365]) {
      const date = new Date(Date.UTC(year, 0, day));
      expect(
        dateOf(date / 1000)
          .split(" ")
          .map(Number),
      ).toEqual([year, date.getUTCMonth() + 1, date.getUTCDate(), day, date.getUTCDay()]);
    }
  }
});
