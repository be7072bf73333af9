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
