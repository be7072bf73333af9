// Gives the core its table of what each opcode's operands are, from the decoder's list of opcodes.

import { build } from "esbuild";

/** The `OperandKind` of each role. */
const KIND_OF_ROLE = {
  register: "Register",
  captured: "Register",
  registerPair: "RegisterPair",
  upvalue: "Upvalue",
  constant: "Constant",
  negatableConstant: "NegatableConstant",
  jump: "Jump",
  skip: "Jump",
  child: "Immediate",
  builtin: "Immediate",
  immediate: "Immediate",
  negatableImmediate: "Immediate",
};

/** Fills in the table at `address`, whose entries are laid out as the struct `{ size, fields }`. */
export async function writeOperandKinds(memory, address, { size, fields }) {
  const { OPCODES, OperandKind } = await importOpcodes();
  for (const [op, roles] of Object.entries(OPCODES)) {
    for (const [field, { offset }] of Object.entries(fields)) {
      const role = roles[field];
      const kind = OperandKind[role === undefined ? "None" : KIND_OF_ROLE[role]];
      if (kind === undefined)
        throw new Error(`The core cannot widen an operand that is "${role}".`);
      memory[address + op * size + offset] = kind;
    }
  }
}

async function importOpcodes() {
  const contents = 'export * from "./decoder/opcodes.ts"; export * from "./abi/op.ts";';
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: "src" },
    bundle: true,
    format: "esm",
    write: false,
  });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}
