// Edits one function of a decoded fixture, and encodes the result.

import { encode, ProtoFlag, TypeHint, TYPE_HINT_OPTIONAL } from "../../src/decoder/index.ts";
import { readProgram } from "../../src/vm/loading/program.ts";
import { FIXTURES, pickSmall } from "../support/fixtures.ts";
import { assemble, listingOf } from "./listing.ts";
import { mutateCode } from "./mutate-code.ts";

const NUMBERS = [
  0,
  -0,
  -1,
  0.5,
  NaN,
  Infinity,
  -Infinity,
  255,
  2 ** 31,
  -(2 ** 31),
  2 ** 32,
  2 ** 53,
];
const HINTS = Object.values(TypeHint).filter((hint) => typeof hint === "number");
const MAX_REGISTERS = 255;

/** Source is compiled at each level, the lowest for its unusual code and the highest for its hints. */
const ORIGINALS = FIXTURES.flatMap(({ path, bytes }) =>
  [0, 1, 2].map((level) => ({ path, bytes, level })),
);

/** `{ path, chunk, listings }`, made on first use. */
export function pickOriginal(random) {
  const original = pickSmall(ORIGINALS, random);
  const { bytes, level } = original;
  original.chunk ??= readProgram(bytes, { optimizationLevel: level, debugLevel: level });
  original.listings ??= original.chunk.protos.map(listingOf);
  return original;
}

function changeConstant(proto, { chunk, index }, random) {
  const at = random.below(proto.constants.length || 1);
  const constant = proto.constants[at];
  const names = [...proto.constants.keys()].filter(
    (other) => other < at && proto.constants[other].kind === "string",
  );
  const string = () => random.below(chunk.strings.length);
  const some = (most, make) => Array.from({ length: random.below(most + 1) }, make);
  const change = {
    number: () => ({ value: random.pick(NUMBERS) }),
    integer: () => ({ value: random.pick([0n, -1n, 64n, -(2n ** 63n), 2n ** 63n - 1n]) }),
    vector: () => ({ y: random.pick(NUMBERS) }),
    string: () => ({ string: string() }),
    closure: () => ({ proto: random.below(index) }),
    table: () => ({ fields: some(random.pick([3, 200]), () => ({ key: random.pick(names) })) }),
    record: () => ({ isPositional: random.chance(50), fields: some(4, string) }),
  }[constant?.kind];
  if (change) proto.constants = proto.constants.with(at, { ...constant, ...change() });
}

function changeFrame(proto, _, random) {
  if (random.chance(50)) proto.parameterCount = random.below(proto.registerCount + 1);
  else proto.registerCount += random.below(MAX_REGISTERS + 1 - proto.registerCount);
}

function changeChild(proto, { index }, random) {
  if (proto.children.length === 0) return;
  proto.children = proto.children.with(random.below(proto.children.length), random.below(index));
}

function falsifyTypes(proto, { chunk }, random) {
  if (chunk.typesVersion < 2) return;
  const hint = () => random.pick(HINTS) | (random.chance(20) ? TYPE_HINT_OPTIONAL : 0);
  const hints = (length) => Array.from({ length }, hint);
  const local = (type, register) => ({ type, register, startPc: 0, endPc: 1 });
  proto.types = {
    parameters: hints(proto.parameterCount),
    upvalues: hints(proto.upvalueCount),
    locals: hints(proto.registerCount).map(local),
  };
}

const EDITS = [changeConstant, changeConstant, changeFrame, changeChild, falsifyTypes];

/** Only the function that changed is flagged native, which spares the JIT the others. */
function flagOnly(protos, index, main) {
  return protos.map((proto, at) => {
    const own = at === index ? ProtoFlag.NativeFunction : ProtoFlag.NativeCold;
    return { ...proto, flags: own | (at === main ? ProtoFlag.NativeModule : 0) };
  });
}

export function mutateChunk(random) {
  const { path, chunk, listings } = pickOriginal(random);
  const index = random.chance(25) ? chunk.main : random.below(chunk.protos.length);
  const proto = { ...chunk.protos[index], types: undefined, debug: undefined };
  const listing = listings[index].slice();
  for (let edits = 1 + random.below(4); edits > 0; edits--) {
    if (random.chance(80)) mutateCode(proto, listing, random);
    else random.pick(EDITS)(proto, { chunk, index }, random);
  }
  proto.code = assemble(listing);
  const line = random.pick([0, 1, -1, 2 ** 31 - 1]);
  proto.lines = random.chance(50) ? new Int32Array(proto.code.length).fill(line) : undefined;
  const protos = flagOnly(chunk.protos.with(index, proto), index, chunk.main);
  return { path, bytes: encode({ ...chunk, protos }) };
}
