/** The rules of a time zone. Each `time` is in seconds since 1970 began. */
export interface TimeZone {
  /** Seconds ahead of UTC. */
  offset(time: number): number;
  isDaylightSaving(time: number): boolean;
  /** What `%Z` gives in `os.date`. */
  name(time: number): string;
}

/** How a zone stands between two changes of its clocks. */
export interface Period {
  readonly offset: number;
  readonly isDaylightSaving: boolean;
  readonly name: string;
}

/** A year short of the last `Date`. Times further from 1970 get the rules of this one. */
const FURTHEST_TIME = 8.6399e12;
export const SECONDS_PER_DAY = 86_400;
export const DAYS_PER_WEEK = 7;
/** No zone has changed its clocks and changed them back in less than six days. */
const SPAN_SECONDS = 4 * SECONDS_PER_DAY;
/** About a century's worth. */
const MAX_EDGES = 10_000;
const JANUARY = 0;
const JULY = 6;
/** Local mean times have seconds. Some engines write the minus as U+2212, and zero as `GMT`. */
const LONG_OFFSET = /GMT(?:(\D)(\d+):(\d+)(?::(\d+))?)?/;

export const UTC: TimeZone = { offset: () => 0, isDaylightSaving: () => false, name: () => "UTC" };

export function zoneOf(periodAt: (time: number) => Period): TimeZone {
  return {
    offset: (time) => periodAt(time).offset,
    isDaylightSaving: (time) => periodAt(time).isDaylightSaving,
    name: (time) => periodAt(time).name,
  };
}

/** The zone that JavaScript's `Date` is in just now. */
export function zoneOfDate(): TimeZone {
  return zoneWith(undefined, localOffset);
}

function localOffset(date: Date): number {
  // `getTimezoneOffset` drops the seconds.
  const days = ((date.getDay() - date.getUTCDay() + 1 + DAYS_PER_WEEK) % DAYS_PER_WEEK) - 1;
  const local = secondsIn(date.getHours(), date.getMinutes(), date.getSeconds());
  const universal = secondsIn(date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds());
  return days * SECONDS_PER_DAY + local - universal;
}

/** The zone with this name in the IANA database, if `Intl` knows it. */
export function findTimeZone(timeZone: string): TimeZone | undefined {
  // The first use of `Intl` takes milliseconds.
  if (timeZone === "UTC") return UTC;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch {
    return undefined;
  }
  return zoneWith(timeZone, (date) => {
    const [, sign = "+", hours = 0, minutes = 0, seconds = 0] = LONG_OFFSET.exec(
      format.format(date),
    )!;
    return (sign === "+" ? 1 : -1) * secondsIn(Number(hours), Number(minutes), Number(seconds));
  });
}

function zoneWith(timeZone: string | undefined, offsetAt: (date: Date) => number): TimeZone {
  let names: Intl.DateTimeFormat | undefined;
  const offset = bySpans((time) => offsetAt(dateAt(time)));
  return {
    offset,

    // JavaScript does not say, but one of these months is in standard time in either hemisphere.
    isDaylightSaving: bySpans((time) => {
      const year = dateAt(time).getUTCFullYear();
      const offsetIn = (month: number): number => offset(Date.UTC(year, month) / 1000);
      return offset(time) > Math.min(offsetIn(JANUARY), offsetIn(JULY));
    }),

    name: bySpans((time) => {
      names ??= new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "short" });
      const parts = names.formatToParts(dateAt(time));
      return parts.find((part) => part.type === "timeZoneName")?.value ?? "";
    }),
  };
}

/** Asking JavaScript is slow, and a rule that is the same at both ends of a span holds all through it. */
function bySpans<Answer>(ask: (time: number) => Answer): (time: number) => Answer {
  let edges: Map<number, Answer> | undefined;
  let steadySpan = NaN;
  let steadyAnswer: Answer;
  const atEdge = (span: number): Answer => {
    if (!edges || edges.size > MAX_EDGES) edges = new Map();
    let answer = edges.get(span);
    if (answer === undefined) edges.set(span, (answer = ask(span * SPAN_SECONDS)));
    return answer;
  };
  return (time) => {
    const span = Math.floor(time / SPAN_SECONDS);
    if (span === steadySpan) return steadyAnswer;
    const answer = atEdge(span);
    if (answer !== atEdge(span + 1)) return ask(time);
    steadySpan = span;
    return (steadyAnswer = answer);
  };
}

function dateAt(time: number): Date {
  return new Date(Math.max(-FURTHEST_TIME, Math.min(time, FURTHEST_TIME)) * 1000);
}

export function secondsIn(hours: number, minutes: number, seconds = 0): number {
  return (hours * 60 + minutes) * 60 + seconds;
}
