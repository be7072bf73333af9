import type { Proto } from "./chunk.ts";
import { BytecodeError } from "./errors.ts";
import { WORD_BYTES } from "./format.ts";
import type { Instruction } from "./instruction.ts";
import { OPCODES } from "./opcodes.ts";
import type { PartialChunk } from "./references.ts";

/** The proto being verified, and its place in the file. */
export class Subject {
  readonly proto: Proto;
  readonly chunk: PartialChunk;
  readonly fileSize: number;
  private readonly codeOffset: number;

  constructor(proto: Proto, chunk: PartialChunk, codeOffset: number, fileSize: number) {
    this.proto = proto;
    this.chunk = chunk;
    this.codeOffset = codeOffset;
    this.fileSize = fileSize;
  }

  failAt(pc: number, cause: string): never {
    throw new BytecodeError(
      `function ${this.chunk.protos.length}, pc ${pc}: ${cause}`,
      this.codeOffset + pc * WORD_BYTES,
    );
  }

  /** `complaint` completes a sentence that begins with the mnemonic. */
  fail({ op, pc }: Pick<Instruction, "op" | "pc">, complaint: string): never {
    return this.failAt(pc, `${OPCODES[op].mnemonic} ${complaint}`);
  }
}
