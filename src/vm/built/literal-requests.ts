import {
  Op,
  readInstructions,
  type Chunk,
  type Instruction,
  type Proto,
} from "../../decoder/index.ts";
import { textOf } from "../bytes.ts";

/** What the chunk spells out as the argument of `require`, whether or not that code ever runs. */
export function literalRequestsIn(chunk: Chunk): string[] {
  return chunk.protos.flatMap((proto) => {
    const instructions = readInstructions(proto.code);
    return instructions.flatMap((call, index) => {
      const [callee, argument] = [instructions[index - 2], instructions[index - 1]];
      if (call.op !== Op.Call || callee?.a !== call.a || argument?.a !== call.a + 1) return [];
      const isRequire = stringAt(chunk, proto, globalReadBy(callee, proto)) === "require";
      return (isRequire && stringAt(chunk, proto, constantLoadedBy(argument))) || [];
    });
  });
}

/** The index of its name among the constants. */
function globalReadBy({ op, d, aux }: Instruction, { constants }: Proto): number | undefined {
  if (op === Op.GetGlobal) return aux;
  const constant = op === Op.GetImport ? constants[d] : undefined;
  return constant?.kind === "import" && constant.path.length === 1 ? constant.path[0] : undefined;
}

function constantLoadedBy({ op, d, aux }: Instruction): number | undefined {
  return op === Op.LoadConstant ? d : op === Op.LoadConstantWide ? aux : undefined;
}

function stringAt({ strings }: Chunk, { constants }: Proto, index = -1): string | undefined {
  const constant = constants[index];
  return constant?.kind === "string" ? textOf(strings[constant.string]!) : undefined;
}
