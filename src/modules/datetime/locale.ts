// The words and customs of a language, from `Intl`. Its first use takes milliseconds, so nothing is
// asked of it until a format needs a name.

import type { CivilTime } from "./calendar.ts";

const STYLES = {
  longMonth: { month: "long" },
  shortMonth: { month: "short" },
  longWeekday: { weekday: "long" },
  shortWeekday: { weekday: "short" },
  narrowWeekday: { weekday: "narrow" },
  dayAndMonth: { day: "numeric", month: "long" },
  twelveHour: { hour: "numeric", hour12: true },
  time: { timeStyle: "short" },
  timeWithSeconds: { timeStyle: "medium" },
  paddedDate: { year: "numeric", month: "2-digit", day: "2-digit" },
  numericDate: { year: "numeric", month: "numeric", day: "numeric" },
  longDate: { year: "numeric", month: "long", day: "numeric" },
  shortDate: { year: "numeric", month: "short", day: "numeric" },
  longDateWithWeekday: { year: "numeric", month: "long", day: "numeric", weekday: "long" },
  shortDateWithWeekday: { year: "numeric", month: "short", day: "numeric", weekday: "short" },
} as const;

export type Style = keyof typeof STYLES;

const ENGLISH = "en-US";
/** A language, then perhaps a script and a region. What follows, such as `.UTF-8`, is ignored. */
const TAG = /^[a-z]{2,3}(?:-[a-z]{4})?(?:-(?:[a-z]{2}|\d{3}))?(?![a-z\d])/;
/** Scripts choose the names, so only so many are remembered. */
const MAX_LOCALES = 64;

let locales: Map<string, Locale> | undefined;

export class Locale {
  /** In lower case, with hyphens. */
  readonly tag: string;
  readonly language: string;
  readonly #formats: Partial<Record<Style, Intl.DateTimeFormat>> = {};
  /** By the style and the number of the month, weekday or hour. */
  readonly #words: Partial<Record<Style, string[]>> = {};

  /** Any name will do: one that `Intl` does not know falls back to its language, then to English. */
  static named(name: string): Locale {
    locales ??= new Map();
    let locale = locales.get(name);
    if (!locale) {
      if (locales.size === MAX_LOCALES) locales.clear();
      locales.set(name, (locale = new Locale(name)));
    }
    return locale;
  }

  private constructor(name: string) {
    this.tag = TAG.exec(name.toLowerCase().replaceAll("_", "-"))?.[0] ?? "en";
    this.language = this.tag.split("-")[0]!;
  }

  format(style: Style, time: CivilTime): string {
    return withPlainSpaces(this.#formatFor(style).format(time.date));
  }

  /** As it is written on its own. */
  month(style: "longMonth" | "shortMonth", time: CivilTime): string {
    return ((this.#words[style] ??= [])[time.month] ??= this.format(style, time));
  }

  /** Slavic languages, among others, inflect a month that follows its day. */
  monthAfterDay(time: CivilTime): string {
    const month = this.#part("dayAndMonth", "month", time.month, time);
    return /^\d*$/.test(month) ? this.month("longMonth", time) : month;
  }

  weekday(style: "longWeekday" | "shortWeekday" | "narrowWeekday", time: CivilTime): string {
    return ((this.#words[style] ??= [])[time.weekday] ??= this.format(style, time));
  }

  /** Such as `Su`, a form that `Intl` lacks. It is cut from `Sun` where an alphabet allows that. */
  shortestWeekday(time: CivilTime): string {
    const letters = /^[\p{Lu}\p{Ll}]{2}(?=\p{L}*\.?$)/u.exec(this.weekday("shortWeekday", time));
    return letters?.[0] ?? this.weekday("narrowWeekday", time);
  }

  /** Such as `AM`. */
  dayPeriod(time: CivilTime): string {
    return this.#part("twelveHour", "dayPeriod", time.hour, time);
  }

  #part(style: Style, type: Intl.DateTimeFormatPartTypes, index: number, time: CivilTime): string {
    return ((this.#words[style] ??= [])[index] ??= withPlainSpaces(
      this.#formatFor(style)
        .formatToParts(time.date)
        .find((part) => part.type === type)?.value ?? "",
    ));
  }

  #formatFor(style: Style): Intl.DateTimeFormat {
    return (this.#formats[style] ??= new Intl.DateTimeFormat([this.tag, ENGLISH], {
      ...STYLES[style],
      timeZone: "UTC",
      calendar: "gregory",
      numberingSystem: "latn",
    }));
  }
}

/** Engines differ in where they put no-break spaces. */
function withPlainSpaces(text: string): string {
  return text.replaceAll(/[\u00a0\u202f]/g, " ");
}
