import { expect, test } from "vitest";
import { inZone } from "./support.ts";

const { value, error } = await inZone("America/St_Johns");
const FORMAT = "(function(time, ...) return Lune.fromRfc3339(time):formatLocalTime(...) end)(...)";
/** A Sunday, in the last ISO week of the year before. */
const TIME = "2021-01-03T04:05:06.007080-03:30";

test.each([
  ["%Y %C %y %q %m %d %e %j", "2021 20 21 1 01 03  3 003"],
  ["%b %h %B %a %A", "Jan Jan January Sun Sunday"],
  ["%w %u %U %W %G %g %V", "0 7 01 00 2020 20 53"],
  ["%D %x %F %v", "01/03/21 01/03/21 2021-01-03  3-Jan-2021"],
  ["%H %k %I %l %P %p %M %S", "04  4 04  4 am AM 05 06"],
  ["%f %.f %.3f %.6f %.9f", "007080000 .007080 .007 .007080 .007080000"],
  ["%3f %6f %9f", "007 007080 007080000"],
  ["%R %T %X %r", "04:05 04:05:06 04:05:06 04:05:06 AM"],
  ["%Z %z %:z %::z %:::z", "-03:30 -0330 -03:30 -03:30:00 -03"],
  ["%c|%+|%s", `Sun Jan  3 04:05:06 2021|${TIME}|1609659306`],
  ["%t%n%%%%d", "\t\n%%d"],
  [
    "%-d %_d %0e %-j %_j %-f %_H %0k %-l %-W %_u %0s",
    "3  3 03 3   3 7080000  4 04 4 0 7 1609659306",
  ],
  ["é\0日\udcff%d\udc80", "é\0日\udcff03\udc80"],
  ["", ""],
])("%j", (format, expected) => {
  expect(value(FORMAT, TIME, format)).toBe(expected);
});

test.each([
  ["2024-12-30T00:00:00-03:30", "%G-%V %U %W %j %q %I%p|%.f|", "2025-01 52 53 365 4 12AM||"],
  ["2024-02-29T12:00:00.5-03:30", "%j %l%P %.f", "060 12pm .500"],
  ["2018-01-01T12:00:00Z", "%U %W %V", "00 01 01"],
  ["1400-01-01T12:00:00Z", "%a %Z %z %::z %s", "Wed -03:30:52 -0330 -03:30:52 -17987400000"],
  ["0007-06-01T12:00:00Z", "%Y %-Y %_Y %C %y", "0007 7    7 00 07"],
  ["0000-01-01T00:00:00Z", "%Y %-Y %_Y %C %y", "-0001 -1    -1 -1 99"],
])("%s as %j", (time, format, expected) => {
  expect(value(FORMAT, time, format)).toBe(expected);
});

test("universal time has a name", () => {
  expect(value(`Lune.fromUnixTimestamp(0):formatUniversalTime("%Z %z")`)).toBe("UTC +0000");
});

test.each(["%Q", "%", "%-", "%.", "%.4", "%3x", "%:Z", "%::::", "%#z", "%E", "%--d"])(
  "%j is an error",
  (token) => expect(error(FORMAT, TIME, `%Y ${token}`)).toBe(`invalid format token '${token}'`),
);

test("other bad tokens", () => {
  expect(error(FORMAT, TIME, "%\udcff")).toBe("invalid format token '%\\255'");
  for (const token of ["%-B", "%_F", "%0z"]) {
    expect(error(FORMAT, TIME, token)).toContain("only a number can be padded");
  }
});

test.each([
  ["en", "Wednesday Wed September Sep PM"],
  ["de", "Mittwoch Mi September Sep PM"],
  ["es", "miércoles mié septiembre sep PM"],
  ["fr", "mercredi mer septembre sept PM"],
  ["it", "mercoledì mer settembre set PM"],
  ["ja", "水曜日 水 9月 9月 午後"],
  ["pl", "środa śr wrzesień wrz PM"],
  ["pt-br", "quarta-feira qua setembro set PM"],
  ["pt", "Quarta-feira qua Setembro Set PM"],
  ["tr", "Çarşamba Çar Eylül Eyl PM"],
  ["PT_br", "quarta-feira qua setembro set PM"],
  ["pt-AO", "Quarta-feira qua Setembro Set PM"],
  ["fr_CA.UTF-8", "mercredi mer septembre sept PM"],
  ["de-nowhere", "Mittwoch Mi September Sep PM"],
  ...["en-GB", "ru", "xx-yy", "", "french", "\udcff", "constructor"].map((locale) => [
    locale,
    "Wednesday Wed September Sep PM",
  ]),
])("the locale %j", (locale, expected) => {
  expect(value(FORMAT, "2024-09-04T20:00:00Z", "%A %a %B %b %p", locale)).toBe(expected);
});
