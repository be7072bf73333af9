/** A part of a value, which knows the way to it for the sake of errors. */
export interface Part {
  readonly parent: Part | undefined;
  /** Its key in the parent. The whole value has its name here. */
  readonly key: unknown;
}

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;
/** Of a longer path, the middle is left out. */
const MAX_STEPS = 16;

/** Such as `rows[3].created`. `name` stands in for that of the whole value. */
export function pathOf(part: Part, name?: string): string {
  const keys: unknown[] = [];
  for (; part.parent; part = part.parent) keys.push(part.key);
  return (name ?? String(part.key)) + shortened(keys.reverse(), stepTo);
}

export function shortened<Step>(steps: readonly Step[], describe: (step: Step) => string): string {
  const join = (some: readonly Step[]): string => some.map((step) => describe(step)).join("");
  if (steps.length <= MAX_STEPS) return join(steps);
  return `${join(steps.slice(0, MAX_STEPS / 2))}…${join(steps.slice(-MAX_STEPS / 2))}`;
}

export function describeKey(key: unknown): string {
  if (typeof key === "string") return JSON.stringify(key);
  return Object(key) === key ? "<object>" : String(key);
}

export function stepTo(key: unknown): string {
  return typeof key === "string" && IDENTIFIER.test(key) ? `.${key}` : `[${describeKey(key)}]`;
}
