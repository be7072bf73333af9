import { parse, stringify, TomlDate, TomlError } from "smol-toml";

export function encode(document: unknown): string {
  if (!(document instanceof Map)) throw new TypeError("TOML needs a table with strings as keys");
  return document.size === 0 ? "" : stringify(withObjects(document));
}

function withObjects(value: unknown): unknown {
  if (value === null) throw new TypeError("cannot encode an array with a hole as TOML");
  if (Array.isArray(value)) return value.map(withObjects);
  if (!(value instanceof Map)) return value;
  const entries = Array.from(value, ([key, item]) => {
    if (typeof key !== "string") throw new TypeError(`cannot encode the key ${key} as TOML`);
    return [key, withObjects(item)];
  });
  return Object.fromEntries(entries);
}

export function decode(text: string): unknown {
  try {
    return forLuau(parse(text, { integersAsBigInt: "asNeeded" }));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const problem = error.message.split("\n")[0]!.replace("Invalid TOML document: ", "");
    throw new Error(`${problem} at line ${error.line} column ${error.column}`);
  }
}

function forLuau(value: unknown): unknown {
  if (typeof value === "bigint") return Number(value);
  if (value instanceof TomlDate) return value.toISOString().replace(".000", "");
  if (Array.isArray(value)) return value.map(forLuau);
  if (typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value!).map(([key, item]) => [key, forLuau(item)]));
}
