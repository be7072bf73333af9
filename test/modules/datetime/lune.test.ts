import { describe, expect, test } from "vitest";
import { DOUBTFUL_TIMES, inZone, LOCAL_TIMES, unitsOf, UNIVERSAL_TIMES } from "./support.ts";

const { all, value, error } = await inZone("UTC");

function valuesOf(time) {
  const [year, month, day, hour, minute, second, millisecond = 0] = unitsOf(time);
  return { year, month, day, hour, minute, second, millisecond };
}

describe("values", () => {
  test.each(UNIVERSAL_TIMES)("%s in UTC", (time, timestamp) => {
    const values = valuesOf(`${time}.250`);
    const made = value("Lune.fromUniversalTime(...)", values);
    expect(all("(...).unixTimestamp, (...).unixTimestampMillis", made)).toEqual([
      timestamp,
      timestamp * 1000 + 250,
    ]);
    expect(value("(...):toUniversalTime()", made).toJS()).toEqual(values);
    expect(value("Lune.fromUnixTimestamp(...):formatUniversalTime()", timestamp)).toBe(time);
  });

  test.each(LOCAL_TIMES)("in %s, %s is %s in UTC", async (zone, local, universal) => {
    const there = await inZone(zone);
    const made = there.value("Lune.fromLocalTime(...)", valuesOf(local));
    const texts = there.all("(...):formatLocalTime(), (...):formatUniversalTime()", made);
    expect(texts).toEqual([local, universal]);
    expect(there.value("(...):toLocalTime()", made).toJS()).toEqual(valuesOf(local));
  });

  test.each(DOUBTFUL_TIMES)("in %s, %s is an error", async (zone, local, verb) => {
    expect((await inZone(zone)).error("Lune.fromLocalTime(...)", valuesOf(local))).toBe(
      `ambiguous date or time: local time ${verb} ${local}`,
    );
  });

  test("a second of 60 is a leap second", async () => {
    const values = valuesOf("2016-12-31 23:59:60.500");
    const leap = value("Lune.fromUniversalTime(...)", values);
    expect(value("(...):toUniversalTime()", leap).toJS()).toEqual(values);
    expect(all("(...):toIsoDate(), (...).unixTimestamp", leap)).toEqual([
      "2016-12-31T23:59:60.500+00:00",
      1_483_228_799,
    ]);
    const [before, after] = [1_483_228_799.9, 1_483_228_800].map(
      (time) => `Lune.fromUnixTimestamp(${time})`,
    );
    expect(value(`${before} < ... and ... < ${after}`, leap)).toBe(true);
    const tokyo = await inZone("Asia/Tokyo");
    expect(tokyo.value("Lune.fromLocalTime(...):toRfc2822()", valuesOf("2017-1-1 8:59:60"))).toBe(
      "Sat, 31 Dec 2016 23:59:60 +0000",
    );
  });

  test("they are rounded down, and may be inherited or be strings", () => {
    const base = { year: "2020", month: 2.9, day: 29.5, hour: 1, minute: 2, second: 3.99 };
    const inherited = "setmetatable({}, { __index = function(_, key) return base[key] end })";
    const source = `(function(base) return Lune.fromUniversalTime(${inherited}) end)(...):toIsoDate()`;
    expect(value(source, base)).toBe("2020-02-29T01:02:03+00:00");
  });

  test.each([
    [{ year: 1399 }, "year must be within range 1400 -> 9999, got 1399"],
    [{ year: 10_000 }, "year must be within range 1400 -> 9999, got 10000"],
    [{ day: 32 }, "day must be within range 1 -> 31, got 32"],
    [{ hour: -0.5 }, "hour must be within range 0 -> 23, got -1"],
    [{ second: 61 }, "second must be within range 0 -> 60, got 61"],
    [{ millisecond: NaN }, "millisecond must be within range 0 -> 999, got NaN"],
    [{ year: 1900 }, "invalid date: year 1900, month 2, day 29"],
    [{ minute: undefined }, "minute must be a number, got nil"],
    [{ month: "May" }, "month must be a number, got string"],
  ])("%o is an error", (change, message) => {
    const values = { ...valuesOf("2024-02-29 00:00:00"), ...change };
    expect(error("Lune.fromUniversalTime(...)", values)).toBe(message);
    expect(error("Lune.fromLocalTime(...)", values)).toBe(message);
  });
});

describe("timestamps", () => {
  test.each([
    [1.000_000_001, "1970-01-01T00:00:01.000000001+00:00"],
    [1.000_02, "1970-01-01T00:00:01.000020+00:00"],
    [0.999_999_999_9, "1970-01-01T00:00:01+00:00"],
    [-1.25, "1969-12-31T23:59:58.750+00:00"],
    [-62_167_219_201, "-0001-12-31T23:59:59+00:00"],
    [-8_334_601_228_800, "-262143-01-01T00:00:00+00:00"],
    [8_210_266_876_799, "+262142-12-31T23:59:59+00:00"],
  ])("%d", (timestamp, text) => {
    expect(value("Lune.fromUnixTimestamp(...):toRfc3339()", timestamp)).toBe(text);
  });

  test.each([NaN, Infinity, 8_210_266_876_800, -8_334_601_228_801])("%d is an error", (time) => {
    expect(error("Lune.fromUnixTimestamp(...)", time)).toContain("outside allowed range");
  });

  test("comparisons are by nanoseconds", () => {
    const compare = (left, right) =>
      all(
        "(function(a, b) return a == b, a < b, a <= b, a > b end)(...)",
        ...[left, right].map((time) => value("Lune.fromUnixTimestamp(...)", time)),
      );
    expect(compare(1, 1)).toEqual([true, false, true, false]);
    expect(compare(1, 1.000_000_001)).toEqual([false, true, true, false]);
    expect(compare(-1.25, -1.5)).toEqual([false, false, false, true]);
  });
});

describe("RFC 3339", () => {
  test.each([
    ["2000-01-31T12:34:56+05:00", "2000-01-31T07:34:56+00:00"],
    ["1970-01-01t00:00:00.055z", "1970-01-01T00:00:00.055+00:00"],
    ["0001-01-01 00:00:00.1234567899−00:30", "0001-01-01T00:30:00.123456789+00:00"],
    ["1990-12-31T15:59:60-08:00", "1990-12-31T23:59:60+00:00"],
  ])("%s", (text, expected) => {
    const source = "Lune.fromRfc3339(...):toRfc3339(), Lune.fromIsoDate(...):toIsoDate()";
    expect(all(source, text)).toEqual([expected, expected]);
  });

  test.each([
    ["2020-01-01", "expected a form such as"],
    ["2020-01-01T00:00:00", "expected a form such as"],
    ["2020-01-01T00:00:00Z\n", "expected a form such as"],
    ["2020-01-01T00:00:00.Z", "expected a form such as"],
    ["2021-02-29T00:00:00Z", "input is out of range"],
    ["2020-01-01T24:00:00Z", "input is out of range"],
    ["2020-01-01T00:00:00+24:00", "the offset is out of range"],
  ])("%j is an error", (text, reason) => {
    expect(error("Lune.fromRfc3339(...)", text)).toContain(`date '${text}': ${reason}`);
  });
});

describe("RFC 2822", () => {
  test.each([
    ["Tue, 1 Jul 2003 10:52:37 +0200", "Tue, 1 Jul 2003 08:52:37 +0000"],
    [" 01 DEC  49 23 : 30 pdt", "Thu, 2 Dec 2049 06:30:00 +0000"],
    ["sun,1 jan 50 00:00 EST", "Sun, 1 Jan 1950 05:00:00 +0000"],
    ["29 Feb 112 00:00:00 Q", "Wed, 29 Feb 2012 00:00:00 +0000"],
    ["1 Jan 1400 00:00 -0330 (a (b) \\)) (c)", "Wed, 1 Jan 1400 03:30:00 +0000"],
  ])("%s", (text, expected) => {
    expect(value("Lune.fromRfc2822(...):toRfc2822()", text)).toBe(expected);
  });

  test.each([
    ["Mon, 1 Jul 2003 10:52:37 GMT", "that day is a Tue"],
    ["1 Jux 2003 10:52:37 GMT", "unknown month 'Jux'"],
    ["1 Jul 2003 10:52:37 CET", "unknown zone 'CET'"],
    ["31 Jun 2003 10:52:37 GMT", "input is out of range"],
    ["1 Jul 2003 10:52:37 GMT (", "trailing input"],
    ["1 Jul 2003 10:52:37 +02000", "trailing input"],
    ["1 Jul 2003 10:52:37", "expected a form such as"],
  ])("%j is an error", (text, reason) => {
    expect(error("Lune.fromRfc2822(...)", text)).toContain(`date '${text}': ${reason}`);
  });

  test("it has no year of five digits", () => {
    expect(error("Lune.fromUnixTimestamp(253402300800):toRfc2822()")).toBe(
      "RFC 2822 cannot express the year 10000",
    );
  });
});
