// A misspelt option must not pass for none.

export function checkNames(what: string, given: object, known: readonly string[]): void {
  if (typeof given !== "object" || given === null)
    throw new TypeError(`${what}s must be an object`);
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new TypeError(`unknown ${what} "${unknown}"; here there are ${known.join(", ")}`);
}
