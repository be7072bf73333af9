import { Luau } from "../../../src/index.ts";
import { failureOf } from "../../api/support.ts";

/** Evaluates expressions, in which `Lune` is `@lune/datetime`. */
export function evaluator(vm) {
  const all = (expression, ...args) =>
    vm.run(`local Lune = require("@lune/datetime") return ${expression}`, { args, all: true });
  return {
    all,
    value: (...input) => all(...input)[0],
    error: (...input) => failureOf(() => all(...input)).message.replace("script:1: ", ""),
  };
}

export async function inZone(timeZone) {
  return evaluator(await Luau.create({ jit: "off", timeZone }));
}

/** `[zone, local time, UTC]` on both sides of changes of the clocks, and at the ends of the range. */
export const LOCAL_TIMES = [
  ["America/New_York", "2024-03-10 01:59:59", "2024-03-10 06:59:59"],
  ["America/New_York", "2024-03-10 03:00:00", "2024-03-10 07:00:00"],
  ["America/New_York", "2024-11-03 00:59:59", "2024-11-03 04:59:59"],
  ["America/New_York", "2024-11-03 02:00:00", "2024-11-03 07:00:00"],
  ["America/New_York", "1969-07-20 16:17:40", "1969-07-20 20:17:40"],
  ["America/New_York", "1400-01-01 00:00:00", "1400-01-01 04:56:02"],
  ["Europe/Berlin", "2024-03-31 01:59:59", "2024-03-31 00:59:59"],
  ["Europe/Berlin", "2024-03-31 03:00:00", "2024-03-31 01:00:00"],
  ["Europe/Berlin", "2024-10-27 03:00:00", "2024-10-27 02:00:00"],
  ["Europe/Berlin", "9999-07-01 12:00:00", "9999-07-01 10:00:00"],
  ["Europe/Berlin", "9999-12-31 23:59:59", "9999-12-31 22:59:59"],
  ["Australia/Lord_Howe", "2024-10-06 01:59:59", "2024-10-05 15:29:59"],
  ["Australia/Lord_Howe", "2024-10-06 02:30:00", "2024-10-05 15:30:00"],
  ["Pacific/Apia", "2011-12-29 23:59:59", "2011-12-30 09:59:59"],
  ["Pacific/Apia", "2011-12-31 00:00:00", "2011-12-30 10:00:00"],
  ["Asia/Kathmandu", "2024-03-01 05:00:00", "2024-02-29 23:15:00"],
];

/** `[zone, local time, what the clocks do with it, the UTC that Roblox's face takes it for]`. */
export const DOUBTFUL_TIMES = [
  ["America/New_York", "2024-03-10 02:00:00", "skips", "2024-03-10 07:00:00"],
  ["America/New_York", "2024-11-03 01:00:00", "repeats", "2024-11-03 05:00:00"],
  ["Europe/Berlin", "2024-03-31 02:59:59", "skips", "2024-03-31 01:59:59"],
  ["Europe/Berlin", "2024-10-27 02:59:59", "repeats", "2024-10-27 00:59:59"],
  ["Australia/Lord_Howe", "2024-10-06 02:15:00", "skips", "2024-10-05 15:45:00"],
  ["Australia/Lord_Howe", "2024-04-07 01:45:00", "repeats", "2024-04-06 14:45:00"],
  ["Pacific/Apia", "2011-12-30 12:00:00", "skips", "2011-12-30 22:00:00"],
];

/** `[UTC, timestamp]`. */
export const UNIVERSAL_TIMES = [
  ["1400-01-01 00:00:00", -17_987_443_200],
  ["1582-10-10 00:00:00", -12_219_724_800],
  ["1600-02-29 00:00:00", -11_670_998_400],
  ["1969-12-31 23:59:59", -1],
  ["2000-02-29 12:00:00", 951_825_600],
  ["2024-02-29 00:00:00", 1_709_164_800],
  ["9999-12-31 23:59:59", 253_402_300_799],
];

export const unitsOf = (time) => time.split(/\D/).map(Number);
