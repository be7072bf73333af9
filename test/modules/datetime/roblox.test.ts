import { describe, expect, test } from "vitest";
import { DOUBTFUL_TIMES, inZone, LOCAL_TIMES, unitsOf, UNIVERSAL_TIMES } from "./support.ts";

const { all, value, error } = await inZone("UTC");
const PLAIN = `"YYYY-MM-DD HH:mm:ss", "en-us"`;

function tableOf(time) {
  const [Year, Month, Day, Hour, Minute, Second, Millisecond = 0] = unitsOf(time);
  return { Year, Month, Day, Hour, Minute, Second, Millisecond };
}

describe("constructors", () => {
  test.each(UNIVERSAL_TIMES)("%s in UTC", (time, timestamp) => {
    const made = value("DateTime.fromUniversalTime(...)", ...unitsOf(time), 999);
    const millis = timestamp * 1000 + 999;
    expect(all("(...).UnixTimestamp, (...).UnixTimestampMillis, tostring(...)", made)).toEqual([
      timestamp,
      millis,
      String(millis),
    ]);
    expect(value("(...):ToUniversalTime()", made).toJS()).toEqual(tableOf(`${time}.999`));
    expect(value("DateTime.fromIsoDate((...):ToIsoDate()) == ...", made)).toBe(true);
    expect(value(`DateTime.fromUnixTimestampMillis(${millis}) == ...`, made)).toBe(true);
    expect(value(`DateTime.fromUnixTimestamp(${timestamp}) == ...`, made)).toBe(false);
    expect(value("DateTime.fromUnixTimestamp(...):ToIsoDate()", timestamp)).toBe(
      `${time.replace(" ", "T")}Z`,
    );
  });

  test.each(LOCAL_TIMES)("in %s, %s is %s in UTC", async (zone, local, universal) => {
    const there = await inZone(zone);
    const made = there.value("DateTime.fromLocalTime(...)", ...unitsOf(local));
    const source = `(...):FormatLocalTime(${PLAIN}), (...):FormatUniversalTime(${PLAIN})`;
    expect(there.all(source, made)).toEqual([local, universal]);
    expect(there.value("(...):ToLocalTime()", made).toJS()).toEqual(tableOf(local));
  });

  test.each(DOUBTFUL_TIMES)("in %s, %s, which it %s, is %s", async (zone, local, _, universal) => {
    const source = `DateTime.fromLocalTime(...):FormatUniversalTime(${PLAIN})`;
    expect((await inZone(zone)).value(source, ...unitsOf(local))).toBe(universal);
  });

  test.each([
    ["fromUniversalTime()", "1970-01-01T00:00:00Z"],
    ["fromUniversalTime(nil, 3, nil, 2.5)", "1970-03-01T02:00:00Z"],
    ["fromUniversalTime(2020, 2, 28, 23, 90)", "2020-02-29T00:30:00Z"],
    ["fromLocalTime(2020, 1, 1, 0, 0, -10)", "2019-12-31T23:59:50Z"],
    ["fromUniversalTime(2020, 1, 1, 48, 0, 60, -0.5)", "2020-01-03T00:00:59.999Z"],
    ["fromUnixTimestamp(-0.5)", "1969-12-31T23:59:59Z"],
    ["fromUnixTimestampMillis(1.9)", "1970-01-01T00:00:00.001Z"],
    [`fromIsoDate("2020-01-02T10:30:45.1239+01:00")`, "2020-01-02T09:30:45.123Z"],
    [`fromIsoDate("2016-12-31T23:59:60Z")`, "2017-01-01T00:00:00Z"],
  ])("%s", (call, expected) => {
    expect(value(`DateTime.${call}:ToIsoDate()`)).toBe(expected);
  });

  test.each([
    ["fromUniversalTime(2020, 1, 32)", "invalid date: year 2020, month 1, day 32"],
    ["fromLocalTime(2100, 2, 29)", "invalid date"],
    ["fromUniversalTime(2020, 13)", "invalid date"],
    ["fromUniversalTime(2020, 1, 367)", "invalid date"],
    ["fromUniversalTime(0/0)", "invalid date"],
    ["fromUniversalTime(99)", "the years 1400 to 9999"],
    ["fromUniversalTime(1400, 1, 1, 0, 0, 0, -1)", "the years 1400 to 9999"],
    ["fromLocalTime(9999, 12, 31, 24)", "the years 1400 to 9999"],
    ["fromUnixTimestamp(253402300800)", "the years 1400 to 9999"],
    ["fromUnixTimestampMillis(0/0)", "the years 1400 to 9999"],
    ["fromUnixTimestamp()", "missing argument #1 to 'fromUnixTimestamp' (number expected)"],
    ["fromLocalTime({})", "invalid argument #1 to 'fromLocalTime' (number expected, got table)"],
  ])("%s is an error", (call, message) => {
    expect(error(`DateTime.${call}`)).toContain(message);
  });

  test.each([NaN, Infinity, 1e300, -1e18])("%d hours in a zone are an error", async (hours) => {
    const berlin = await inZone("Europe/Berlin");
    expect(berlin.error("DateTime.fromLocalTime(2020, 1, 1, ...)", hours)).toContain("the years");
  });

  test.each(["", "soon", "2020-01-02", "2021-02-29T00:00:00Z", "1399-12-31T23:59:59Z", "\udcff"])(
    "fromIsoDate(%j) is nil",
    (text) => expect(all("DateTime.fromIsoDate(...)", text)).toEqual([undefined]),
  );
});

describe("formats", () => {
  const format = (text, locale, time = "1986-09-04T20:30:25.067Z") =>
    value(`DateTime.fromIsoDate("${time}"):FormatUniversalTime(...)`, text, locale);

  test.each([
    ["YY YYYY M MM MMM MMMM", "86 1986 9 09 Sep September"],
    ["D DD DDD DDDD d dd ddd dddd", "4 04 247 247 4 Th Thu Thursday"],
    ["H HH h hh m mm s ss S SS SSS A a", "20 20 8 08 30 30 25 25 0 06 067 PM pm"],
    ["YYYYMMDDTHHmmssZ", "19860904T203025Z"],
    ["Y YYY MMMMM [x] %é\udcff\0", "Y 86Y September9 [x] %é\udcff\0"],
  ])("%j", (text, expected) => expect(format(text, "en-us")).toBe(expected));

  test("small numbers", () => {
    expect(format("YY DDD DDDD H HH h m mm s ss A", "en-us", "1400-01-02T00:03:04Z")).toBe(
      "00 2 002 0 00 12 3 03 4 04 AM",
    );
  });

  test.each([
    ["LT", "8:30 PM", "20:30"],
    ["LTS", "8:30:25 PM", "20:30:25"],
    ["L", "09/04/1986", "1986/09/04"],
    ["l", "9/4/1986", "1986/9/4"],
    ["LL", "September 4, 1986", "1986年9月4日"],
    ["ll", "Sep 4, 1986", "1986年9月4日"],
    ["LLL", "September 4, 1986 8:30 PM", "1986年9月4日晚上8点30分"],
    ["lll", "Sep 4, 1986 8:30 PM", "1986年9月4日 20:30"],
    ["LLLL", "Thursday, September 4, 1986 8:30 PM", "1986年9月4日星期四晚上8点30分"],
    ["llll", "Thu, Sep 4, 1986 8:30 PM", "1986年9月4日星期四 20:30"],
  ])("%s", (token, ...expected) => {
    expect([format(token, "en-us"), format(token, "zh-cn")]).toEqual(expected);
  });

  test.each([
    ["fr-fr", "LLLL|L|dd", "jeudi 4 septembre 1986 20:30|04/09/1986|je"],
    ["de-de", "LL|L|dd", "4. September 1986|04.09.1986|Do"],
    ["ja-jp", "LL|D MMMM|dd|A", "1986年9月4日|4 9月|木|午後"],
    ["pl-pl", "MMMM|D MMMM", "wrzesień|4 września"],
    ["th-th", "L", "04/09/1986"],
    ["zh_CN", "dd|ddd|MMMM", "四|周四|九月"],
    ["xx-yy", "LL", "September 4, 1986"],
    ["und", "LL", "September 4, 1986"],
    ["not a locale", "LL", "September 4, 1986"],
    [undefined, "LL", "September 4, 1986"],
  ])("in %s", (locale, text, expected) => expect(format(text, locale)).toBe(expected));

  test("Chinese has six parts of the day", () => {
    const times = ["05:59", "06:00", "11:29", "11:30", "12:30", "18:00"];
    const words = times.map((time) => format("a", "zh-cn", `2020-01-01T${time}:00Z`));
    expect(words.join("|")).toBe("凌晨|早上|上午|中午|下午|晚上");
  });

  test("names follow the Gregorian calendar in every year", () => {
    expect(format("llll", "en-us", "1400-01-01T00:00:00Z")).toBe("Wed, Jan 1, 1400 12:00 AM");
    expect(format("llll", "en-us", "9999-12-31T23:59:59Z")).toBe("Fri, Dec 31, 9999 11:59 PM");
  });
});
