// Accesses by a constant string in code that does not speculate: the interpreter's inline cache, and behind
// it the core's lookup cache (`interp/generic-access.ts`).

import { Op, type Instruction } from "../../../../decoder/index.ts";
import { Layout } from "../../../../generated/layout.ts";
import type { Node } from "../../ir/graph.ts";
import { fieldAlias, TABLE_WRITES } from "../../ir/memory.ts";
import type { Builder } from "../builder/builder.ts";
import { loadValue, storeValue, type ObjectValue, type Value } from "../builder/values.ts";
import { keyOf } from "./fields.ts";
import { fieldOf, isNotNil, passByAddress, valueBarrier } from "./objects.ts";

export function readGenerically(b: Builder, instruction: Instruction, table: ObjectValue): Value {
  const inCore = (): Node => b.callCore("tryGetFieldAt", [], addressOf(b, instruction), table.node);
  let address: Node;
  // The inline cache of a method is mostly for one that is inherited.
  if (instruction.op === Op.NameCall) {
    address = inCore();
  } else {
    const [cached, isPresent] = cachedField(b, instruction, table);
    address = b.choose(isPresent, () => cached, inCore, false);
  }
  return loadValue(b, fieldAlias(keyOf(b, instruction)), address, 0, b.check(address));
}

export function writeGenerically(
  b: Builder,
  instruction: Instruction,
  table: ObjectValue,
  value: Value,
): void {
  const [cached, isPresent] = cachedField(b, instruction, table);
  const overwrite = (): void => {
    storeValue(b, fieldAlias(keyOf(b, instruction)), cached, 0, value);
    valueBarrier(b, table, value);
    b.noteWrite(table.node);
  };
  const inCore = (): void => {
    const operands = [addressOf(b, instruction), table.node, passByAddress(b, 0, value)];
    b.check(b.callCore("trySetFieldAt", TABLE_WRITES, ...operands));
    b.noteSideEffect();
  };
  b.either(isPresent, overwrite, inCore);
}

function addressOf(b: Builder, { pc }: Instruction, word = 0): Node {
  return b.instructionAddress(b.link(b.scope.profile.instructions), pc + word);
}

/** Where the inline cache has the field, and whether it is there. A miss reads low memory, as nil. */
export function cachedField(
  b: Builder,
  instruction: Instruction,
  table: ObjectValue,
): [address: Node, isPresent: Node] {
  const cache = addressOf(b, instruction, 1);
  const isOwn = b.all(
    b.op("i32.eq", fieldOf(b, Layout.Table.shape, table), b.get(Layout.FieldCache.shape, cache)),
    b.not(b.get(Layout.FieldCache.other, cache)),
  );
  const field = b.offset(
    fieldOf(b, Layout.Table.storage, table),
    b.get(Layout.FieldCache.offset, cache),
  );
  const address = b.select(isOwn, field, b.i32(0));
  const value = loadValue(b, fieldAlias(keyOf(b, instruction)), address, 0, b.block.anchor);
  return [address, isNotNil(b, value)];
}
