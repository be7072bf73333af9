import { expect, onTestFinished, test, vi } from "vitest";
import { Luau } from "../../src/index.ts";
import { localZone } from "../../src/vm/time-zones/local-zone.ts";
import { findTimeZone } from "../../src/vm/time-zones/zone.ts";
import { failureOf, onEveryTier } from "./support.ts";

const JULY = Date.UTC(2024, 6, 1, 12);
const JANUARY = Date.UTC(2024, 0, 1, 12);

onEveryTier("the host's time", (create) => {
  test("the clock governs os.time, os.date and os.clock", async () => {
    let now = JULY + 250;
    const vm = await create({ clock: () => now });
    const read = () => vm.run("return os.time(), os.date('!%x %X'), os.clock()", { all: true });
    expect(read()).toEqual([1719835200, "07/01/24 12:00:00", 1719835200.25]);
    now = 0;
    expect(read()).toEqual([0, "01/01/70 00:00:00", 0]);
  });

  test.each([
    ["America/New_York", JULY, "08:00 -0400 EDT", true],
    ["America/New_York", JANUARY, "07:00 -0500 EST", false],
    ["Australia/Lord_Howe", JANUARY, "23:00 +1100 GMT+11", true],
    ["Australia/Lord_Howe", JULY, "22:30 +1030 GMT+10:30", false],
    ["Etc/UTC", JULY, "12:00 +0000 UTC", false],
    ["UTC", JULY, "12:00 +0000 UTC", false],
  ])("os.date in %s at %d", async (timeZone, now, ...expected) => {
    const vm = await create({ clock: () => now, timeZone });
    const source = "return os.date('%H:%M %z %Z'), os.date('*t').isdst";
    expect(vm.run(source, { all: true })).toEqual(expected);
  });

  test("a clock that fails is an error in the script, and the VM goes on", async () => {
    const clock = vi.fn(() => JULY);
    const vm = await create({ clock });
    for (const call of ["os.time()", "os.date()", "os.clock()"]) {
      for (const bad of [NaN, Infinity, new Date(), undefined]) {
        clock.mockReturnValueOnce(bad);
        expect(failureOf(() => vm.run(call)).message).toContain("clock must return milliseconds");
      }
    }
    clock.mockImplementationOnce(() => JSON.parse("{"));
    expect(vm.run("return pcall(os.time)")).toBe(false);
    expect(vm.run("return os.time()")).toBe(JULY / 1000);
  });

  test("a clock that stands still does not stop the time limit", async () => {
    const vm = await create({ clock: () => 0, limits: { timeMs: 10 } });
    expect(failureOf(() => vm.run("while os.clock() < 1 do end")).kind).toBe("timeout");
  });
});

test.each([
  [{ timeZone: "Mars/Olympus" }, 'unknown time zone "Mars/Olympus"'],
  [{ timeZone: "" }, 'unknown time zone ""'],
  [{ timeZone: 2 }, "timeZone must be a name"],
  [{ clock: 0 }, "clock must be a function"],
])("%o is refused", async (options, message) => {
  await expect(Luau.create(options)).rejects.toThrow(message);
});

test.each([
  ["Europe/Berlin", 3208, 7200],
  ["America/Los_Angeles", -28378, -25200],
  ["Pacific/Kiritimati", -37760, 50400],
])("%s has the same offsets by name and as the system's zone", (name, in1400, in2024) => {
  vi.stubEnv("TZ", name);
  onTestFinished(() => vi.unstubAllEnvs());
  for (const zone of [findTimeZone(name), localZone(() => 0)]) {
    expect(zone.offset(Date.UTC(1400, 0) / 1000)).toBe(in1400);
    expect(zone.offset(JULY / 1000)).toBe(in2024);
  }
});
