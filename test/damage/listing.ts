// Code as a list that can be edited: a jump names its target by `label`, so it survives insertions.

import { jumpTarget, OPCODES, readInstructions } from "../../src/decoder/index.ts";

export function listingOf({ code }) {
  return readInstructions(code).map((instruction) => {
    const { op, a, b, c, d, e, aux, pc } = instruction;
    return { op, a, b, c, d, e, aux, label: pc, target: jumpTarget(instruction) };
  });
}

/** A jump whose target has gone leads to the next label that is left. */
export function assemble(listing) {
  const places = [];
  let length = 0;
  for (const { op, label } of listing) {
    if (label !== undefined) places[label] = length;
    length += OPCODES[op].aux ? 2 : 1;
  }
  for (let label = places.length - 2; label >= 0; label--) places[label] ??= places[label + 1];

  const code = new Uint32Array(length);
  let pc = 0;
  for (const { op, a, b, c, d, e, aux, target } of listing) {
    const roles = OPCODES[op];
    const distance = (places[target] ?? pc + 1) - (pc + 1);
    const operand = (role, value) => (role === "jump" || role === "skip" ? distance : value);
    if (roles.e) code[pc++] = op | (operand(roles.e, e) << 8);
    else if (roles.d) code[pc++] = op | (a << 8) | (operand(roles.d, d) << 16);
    else code[pc++] = op | (a << 8) | (b << 16) | (operand(roles.c, c) << 24);
    if (roles.aux) code[pc++] = aux;
  }
  return code;
}
