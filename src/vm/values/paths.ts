/** A part of a value, which knows the way to it for the sake of errors. */
export interface Part {
  readonly parent: Part | undefined;
  /** Its key in the parent. The whole value has its name here. */
  readonly key: unknown;
}

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;
/** Of a longer path, the middle is left out. */
const MAX_STEPS = 16;

/** Such as `rows[3].created`. */
export function pathOf(part: Part): string {
  const steps: string[] = [];
  for (; part.parent; part = part.parent) steps.push(stepTo(part.key));
  steps.reverse();
  if (steps.length > MAX_STEPS) steps.splice(MAX_STEPS / 2, steps.length - MAX_STEPS, "…");
  return `${String(part.key)}${steps.join("")}`;
}

export function describeKey(key: unknown): string {
  if (typeof key === "string") return JSON.stringify(key);
  return Object(key) === key ? "<object>" : String(key);
}

function stepTo(key: unknown): string {
  return typeof key === "string" && IDENTIFIER.test(key) ? `.${key}` : `[${describeKey(key)}]`;
}
