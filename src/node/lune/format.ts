// Values as Lune's `print` and `stdio.format` show them.

import { LuauBuffer, LuauHandle, LuauRecord, LuauTable, Vector } from "../../index.ts";
import type { Context } from "./context.ts";
import { entriesOf } from "./tables.ts";

const MAX_DEPTH = 4;
const INDENT = "    ";
const PLAIN_KEY = /^[a-z]\w*$/i;
const ESCAPES: Record<string, string> = { '"': '\\"', "\t": "\\t", "\r": "\\r", "\n": "\\n" };

type Container = LuauTable | LuauRecord;

export function format(context: Context, values: readonly unknown[]): string {
  return values.map((value) => show(context, value, [])).join(" ");
}

/** Handles are let go at once, since a script may print for long without a turn of the event loop. */
function show(context: Context, value: unknown, around: readonly Container[]): string {
  const text = textOf(context, value, around);
  if (value instanceof LuauHandle) value.dispose();
  return text;
}

function textOf(context: Context, value: unknown, around: readonly Container[]): string {
  if (value === undefined) return "nil";
  if (typeof value === "number") return showNumber(value);
  if (typeof value === "function") return "<function>";
  if (typeof value === "string" && around.length > 0) {
    return `"${value.replace(/["\t\r\n]/g, (character) => ESCAPES[character]!)}"`;
  }
  if (typeof value !== "object") return String(value);
  if (value instanceof Vector) return "<vector>";
  if (value instanceof LuauBuffer) return "<buffer>";
  if (value instanceof LuauTable) return describe(value) ?? showEntries(context, value, around);

  const type = context.typeOf(value);
  const text: string = context.libraries.get("tostring")(value);
  if (!text.startsWith(`${type}: 0x`))
    return type === "userdata" ? `<${text}>` : `<${type}(${text})>`;
  return value instanceof LuauRecord
    ? `${type} ${showEntries(context, value, around)}`
    : `<${type}>`;
}

/** Lune writes no exponents. */
function showNumber(number: number): string {
  if (Math.abs(number) === Infinity) return number < 0 ? "-inf" : "inf";
  const [, sign, first, rest = "", power] = /^(-?)(\d)(?:\.(\d+))?e(.+)$/.exec(`${number}`) ?? [];
  if (power === undefined) return `${number}`;
  const [digits, exponent] = [first + rest, Number(power)];
  return exponent < 0
    ? `${sign}0.${"0".repeat(-exponent - 1)}${digits}`
    : sign + digits.padEnd(exponent + 1, "0");
}

/** What its `__type` and `__tostring` say, if it has either. */
function describe(table: LuauTable): string | undefined {
  const { metatable } = table;
  const [type, converter] = [metatable?.get("__type"), metatable?.get("__tostring")];
  metatable?.dispose();
  const result = typeof converter === "function" ? converter(table) : converter;
  const text = typeof result === "string" || typeof result === "number" ? `${result}` : undefined;
  if (typeof type !== "string") return text;
  return text === undefined ? `<${type}>` : `<${type}(${text})>`;
}

function showEntries(context: Context, table: Container, around: readonly Container[]): string {
  if (around.length >= MAX_DEPTH) return "{ ... }";
  if (around.some((outer) => outer.equals(table))) return "{ recursive }";
  const entries = entriesOf(table);
  if (entries.length === 0) return "{ }";

  const inner = (value: unknown): string => show(context, value, [...around, table]);
  const label = (key: unknown): string =>
    typeof key === "string" && PLAIN_KEY.test(key) ? key : `[${inner(key)}]`;
  const [margin, hasKeys] = [
    INDENT.repeat(around.length),
    entries.some(([key], index) => key !== index + 1),
  ];
  const lines = entries.map(
    ([key, value]) => `${margin}${INDENT}${hasKeys ? `${label(key)} = ` : ""}${inner(value)},\n`,
  );
  return `{\n${lines.join("")}${margin}}`;
}
