// Reads what a client has sent, which may be anything.

/** Why a request cannot be done. The client shows it, and the session goes on. */
export class Refusal extends Error {}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** The members of a JSON object. A null is as good as no member. */
export class Fields {
  readonly #members: Record<string, unknown>;

  constructor(value: unknown, name: string) {
    const members = value ?? {};
    if (typeof members !== "object" || Array.isArray(members))
      throw new Refusal(`${name} must be an object`);
    this.#members = members as Record<string, unknown>;
  }

  text(name: string): string {
    return required(name, this.optionalText(name));
  }

  integer(name: string): number {
    return required(name, this.optionalInteger(name));
  }

  optionalText(name: string): string | undefined {
    return this.#read(name, "a string", (value) => typeof value === "string");
  }

  optionalInteger(name: string): number | undefined {
    const isWhole = (value: unknown): boolean => Number.isSafeInteger(value) && Number(value) >= 0;
    return this.#read(name, "a whole number", isWhole);
  }

  flag(name: string, fallback = false): boolean {
    const isFlag = (value: unknown): boolean => typeof value === "boolean";
    return this.#read<boolean>(name, "true or false", isFlag) ?? fallback;
  }

  texts(name: string): string[] {
    const isList = (value: unknown): boolean =>
      Array.isArray(value) && value.every((item) => typeof item === "string");
    return this.#read<string[]>(name, "an array of strings", isList) ?? [];
  }

  object(name: string): Fields {
    return new Fields(this.#members[name], name);
  }

  objects(name: string): Fields[] {
    const items = this.#read<unknown[]>(name, "an array", Array.isArray) ?? [];
    return items.map((item) => new Fields(item, `each of ${name}`));
  }

  get names(): string[] {
    return Object.keys(this.#members);
  }

  #read<Value>(name: string, kind: string, fits: (value: unknown) => boolean): Value | undefined {
    const value = this.#members[name] ?? undefined;
    if (value === undefined || fits(value)) return value as Value | undefined;
    throw new Refusal(`${name} must be ${kind}`);
  }
}

function required<Value>(name: string, value: Value | undefined): Value {
  if (value === undefined) throw new Refusal(`${name} is missing`);
  return value;
}
