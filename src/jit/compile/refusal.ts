/** Thrown for a unit that the JIT does not take. The message is the reason that statistics give. */
export class Refusal extends Error {}
