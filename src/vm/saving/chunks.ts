// A save has its functions as the bytecode of their chunks, and not as the instructions that the loader has made
// of that. So it has nothing of a debugger's or of the JIT's, and the decoder verifies it. A chunk's source and
// names go along, so that it can be reloaded.

import type { Address } from "../../bridge/core.ts";
import {
  BytecodeError,
  decode,
  EmbeddedCompileError,
  encode,
  Op,
  type Chunk,
  type Proto,
} from "../../decoder/index.ts";
import { Layout } from "../../generated/layout.ts";
import { attempt } from "../../jit/attempt.ts";
import { BuiltProgram } from "../built/program.ts";
import { isOfFile, markAsFile, type LoadedFile } from "../loading/files.ts";
import { namesOf, setNames } from "../loading/names.ts";
import type { LoadedChunk } from "../loading/protos.ts";
import { setSource, Source, sourceOf, type Levels } from "../loading/source.ts";
import { Entries } from "./entries.ts";
import { invalid, SaveReader, SaveWriter } from "./format.ts";
import type { Parts } from "./parts.ts";
import { readNames, writeNames } from "./variable-names.ts";

export interface SavedLoad {
  readonly number: number;
  /** One that is alive, for the chunk's name, which they all have. */
  readonly proto: Address;
}

const MAX_LEVEL = 2;
/** RETURN, with no values. */
const RETURN_NOTHING = Op.Return | (1 << 16);

const sourceEntries = new Entries<Source>();
const chunkEntries = new Entries<Chunk>();

function numbered<Item>(items: Iterable<Item | undefined>): Map<Item, number> {
  const distinct = [...new Set(items)].filter((item) => item !== undefined);
  return new Map(distinct.map((item, number) => [item, number]));
}

/** `loadstring` takes some text that a file may not have. */
function readable(source: Source | undefined): Source | undefined {
  return attempt(() => source?.bytes) && source;
}

export function writeLoads(
  { machine: { heap }, sources: { files } }: Parts,
  output: SaveWriter,
  loads: ReadonlyMap<LoadedChunk, SavedLoad>,
): void {
  const chunks = numbered(Array.from(loads.keys(), ({ chunk }) => chunk));
  const sources = numbered([
    ...Array.from(chunks.keys(), (chunk) => readable(sourceOf(chunk))),
    ...Array.from(files.values(), ({ source }) => readable(source)),
  ]);
  output.list([...sources.keys()], (source) => {
    output.block(sourceEntries.bytesOf(source, "", () => encodeSource(source)));
  });
  output.list([...files.values()], ({ name, source, finding, isShared, isReloaded }) => {
    output.text(name);
    output.varint((sources.get(source!) ?? -1) + 1);
    for (const flag of [isShared, isReloaded, finding !== undefined]) output.boolean(flag);
    for (const text of finding ? [finding.id, finding.request, finding.from] : [])
      output.text(text);
  });
  output.list([...chunks.keys()], (chunk) => {
    const source = readable(sourceOf(chunk));
    output.varint(source ? sources.get(source)! + 1 : 0);
    output.block(
      chunkEntries.bytesOf(chunk, sourceEntries.keyOf(source), () => encodeChunk(chunk, source)),
    );
  });
  output.list([...loads], ([{ chunk }, { proto }]) => {
    output.varint(chunks.get(chunk)!);
    output.block(heap.stringBytes(heap.get(Layout.Proto.chunkName, proto)));
  });
}

/** The chunks of a built program that the VM has loaded stand for their likes, with its code and its modules. */
export function offerBuiltChunks({ machine }: Parts): void {
  const programs = new Set(
    Array.from(machine.protos.values(), ({ load }) => BuiltProgram.owning(load.chunk)),
  );
  for (const chunk of [...programs].flatMap((program) => program?.chunks ?? []))
    chunkEntries.bytesOf(chunk, "", () => encodeChunk(chunk, undefined));
}

export function readLoads(
  { machine, libraries, sources: { files } }: Parts,
  input: SaveReader,
): LoadedChunk[] {
  const sources = input.list("the sources", () => {
    const bytes = input.block("a source");
    return sourceEntries.itemOf(bytes, "", () => decodeSource(new SaveReader(bytes)));
  });
  const readSource = (): Source | undefined => {
    const position = input.varint("a source's number");
    return position === 0
      ? undefined
      : (sources[position - 1] ?? input.fail("a source does not exist"));
  };
  const loaded = input.list("the files", (): LoadedFile => {
    const [text, flag] = [() => input.text("a file's name"), () => input.boolean("a file's mark")];
    const file = { name: text(), source: readSource(), isShared: flag(), isReloaded: flag() };
    return { ...file, finding: flag() ? { id: text(), request: text(), from: text() } : undefined };
  });
  files.restore(new Map(loaded.map((file) => [file.name, file])));
  const chunks = input.list("the chunks", () => {
    const [source, bytes] = [readSource(), input.block("a chunk")];
    return chunkEntries.itemOf(bytes, sourceEntries.keyOf(source), () =>
      decodeChunk(new SaveReader(bytes), source),
    );
  });
  return input.list("the loads", () => {
    const chunk = input.oneOf(chunks, "a load's chunk");
    libraries.admit(chunk);
    // Imports are used only by closures whose globals are safe, and in those they have the libraries' meaning.
    const closure = machine.load(chunk, {
      chunkName: input.block("a chunk's name"),
      globals: machine.libraries,
      home: 0,
      replaceable: libraries.replaceable,
    });
    return machine.protos.get(machine.heap.get(Layout.Closure.code, closure))!.load;
  });
}

function encodeSource(source: Source): Uint8Array {
  const { levels, bytes } = source;
  const output = new SaveWriter();
  output.bytes([levels.optimizationLevel ?? 1, levels.debugLevel ?? 1]);
  for (const flag of [levels.isDebuggable, levels.hasMutableLibraries, isOfFile(source)])
    output.boolean(flag ?? false);
  output.block(bytes);
  return output.finish();
}

function decodeSource(input: SaveReader): Source {
  const [optimizationLevel, debugLevel] = [input.byte("a level"), input.byte("a level")];
  if (Math.max(optimizationLevel, debugLevel) > MAX_LEVEL)
    input.fail("a source has an unknown level");
  const flag = (): boolean => input.boolean("a source's mark");
  const levels = {
    optimizationLevel,
    debugLevel,
    isDebuggable: flag(),
    hasMutableLibraries: flag(),
  };
  const isFile = flag();
  const source = new Source(input.block("a source").slice(), levels as Levels);
  if (isFile) markAsFile(source);
  return source;
}

/** The top level of a reload has upvalues, which a file's may not. So that file gets one more function, to be its own. */
function encodeChunk(chunk: Chunk, source: Source | undefined): Uint8Array {
  const output = new SaveWriter();
  const { version, typesVersion, strings, protos, main } = chunk;
  const isPatch = protos[main]!.upvalueCount > 0;
  output.varint(isPatch ? main + 1 : 0);
  output.block(
    encode(
      isPatch
        ? { version, typesVersion, strings, protos: [...protos, emptyProto()], main: protos.length }
        : chunk,
    ),
  );
  output.list((source && namesOf(chunk)) ?? [], (names) => writeNames(output, names));
  return output.finish();
}

function emptyProto(): Proto {
  const counts = { registerCount: 0, parameterCount: 0, upvalueCount: 0, flags: 0, lineDefined: 0 };
  const notes = { name: undefined, lines: undefined, types: undefined, debug: undefined };
  return {
    ...counts,
    ...notes,
    isVararg: false,
    code: Uint32Array.of(RETURN_NOTHING),
    constants: [],
    children: [],
  };
}

function decodeChunk(input: SaveReader, source: Source | undefined): Chunk {
  const main = input.varint("a chunk's top level") - 1;
  const file = decodeFile(input.block("a chunk's bytecode"));
  if (main >= file.protos.length - 1) input.fail("a chunk's top level does not exist");
  const chunk = main < 0 ? file : { ...file, protos: file.protos.slice(0, -1), main };
  const count = input.varint("the names of a chunk's variables");
  if (count > 0 && count !== chunk.protos.length) input.fail("a chunk has the names of another");
  if (count > 0)
    setNames(
      chunk,
      chunk.protos.map((proto) => readNames(input, proto)),
    );
  if (count > 0 && source) setSource(chunk, source);
  return chunk;
}

function decodeFile(bytecode: Uint8Array): Chunk {
  try {
    return decode(bytecode);
  } catch (error) {
    const isRefusal = error instanceof BytecodeError || error instanceof EmbeddedCompileError;
    throw isRefusal ? invalid(`a chunk's bytecode is refused: ${error.message}`) : error;
  }
}
