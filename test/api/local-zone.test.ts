import { existsSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { Luau } from "../../src/index.ts";

const BERLIN = "CET-1CEST,M3.5.0,M10.5.0/3";
const BERLIN_FILE = "/usr/share/zoneinfo/Europe/Berlin";

afterEach(() => (vi.unstubAllEnvs(), vi.restoreAllMocks()));

function shown(setting, ...dates) {
  vi.stubEnv("TZ", setting);
  const show = Luau.createSync().load("return os.date('%H:%M %z %Z', ...)");
  return dates.map((date) => show(Date.parse(`${date}Z`) / 1000));
}

/** The offset and `isdst` in every fifth hour of some years. */
function offsets(setting, first, last, timeZone = undefined) {
  vi.stubEnv("TZ", setting);
  const args = [first, last + 1].map((year) => Date.UTC(year) / 1000);
  return Luau.createSync({ timeZone }).run(
    `local first, last = ...
    local changes, before = {}, nil
    for time = first, last, 5 * 3600 do
      local now = os.date("%z ", time) .. tostring(os.date("*t", time).isdst)
      if now ~= before then table.insert(changes, time .. now) before = now end
    end
    return table.concat(changes, " ")`,
    { args },
  );
}

test.each([
  [BERLIN, "2024-07-03T09:46", "11:46 +0200 CEST"],
  [BERLIN, "2024-03-31T00:59", "01:59 +0100 CET"],
  [BERLIN, "2024-03-31T01:00", "03:00 +0200 CEST"],
  [BERLIN, "2024-10-27T00:59", "02:59 +0200 CEST"],
  [BERLIN, "2024-10-27T01:00", "02:00 +0100 CET"],
  [BERLIN, "9024-07-03T09:46", "11:46 +0200 CEST"],
  ["IST-5:30", "2024-07-03T00:00", "05:30 +0530 IST"],
  ["<-03>3", "2024-07-03T12:00", "09:00 -0300 -03"],
  ["UTC+3", "2024-07-03T12:00", "09:00 -0300 UTC"],
  ["UTC0", "2024-07-03T12:00", "12:00 +0000 UTC"],
  ["AAA5BBB", "2024-03-10T07:00", "03:00 -0400 BBB"],
  ["AAA0BBB,J60/0,J300", "2024-02-29T12:00", "12:00 +0000 AAA"],
  ["AAA0BBB,59/0,300", "2024-02-29T12:00", "13:00 +0100 BBB"],
  ["<-02>2<-01>,M3.5.0/-1,M10.5.0/0", "2024-03-31T01:00", "00:00 -0100 -01"],
  ["EST5EDT,0/0,J365/25", "2024-01-01T04:30", "00:30 -0400 EDT"],
])("with TZ=%s, %s is %s", (setting, date, expected) => {
  expect(shown(setting, date)).toEqual([expected]);
});

test.each([
  [BERLIN, "Europe/Berlin"],
  ["<+1030>-10:30<+11>-11,M10.1.0,M4.1.0", "Australia/Lord_Howe"],
])("the rule %s is that of %s", (rule, name) => {
  expect(offsets(rule, 2019, 2024)).toBe(offsets("", 2019, 2024, name));
});

test("dates of Roblox's follow the rule too", () => {
  vi.stubEnv("TZ", BERLIN);
  const source = "return DateTime.fromLocalTime(2024, 7, 3, 11, 46, 40).UnixTimestamp";
  expect(Luau.createSync().run(source)).toBe(1720000000);
});

test.skipIf(!existsSync(BERLIN_FILE))("a zone file has its history, and its rule for later", () => {
  expect(
    shown(`:${BERLIN_FILE}`, "1975-07-03T12:00", "2024-07-03T12:00", "2100-07-03T12:00"),
  ).toEqual(["13:00 +0100 CET", "14:00 +0200 CEST", "14:00 +0200 CEST"]);
});

test("a zone that is not understood gets one warning, and one that is gets none", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  for (const setting of ["UTC", "Etc/UTC", "Africa/Abidjan", "Europe/London", "EST5EDT", ":", ""])
    shown(setting, "2024-07-03T12:00");
  expect(shown("europe/berlin", "2024-07-03T12:00")[0]).toMatch(/^14:00 \+0200/);
  expect(warn).not.toHaveBeenCalled();
  const unknown = [
    "Nowhere/Land",
    "CET-1CEST,M13.5.0,M10.5.0",
    "/no/such/file",
    import.meta.filename,
  ];
  for (const setting of unknown.flatMap((some) => [some, some])) shown(setting, "2024-07-03T12:00");
  expect(warn.mock.calls.map((call) => call[1])).toEqual(unknown);
});
