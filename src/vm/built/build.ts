// Makes the file of a built program, from a VM in which the program has run.

import { withoutMemoryLimit } from "../../bridge/unlimited.ts";
import { encode, imageOf, type Chunk } from "../../decoder/index.ts";
import { hexDigest } from "../../digest/index.ts";
import { compileAlone, type BatchResult } from "../../jit/compiler.ts";
import type { Load } from "../../jit/registry.ts";
import type { Order } from "../../jit/stored/backlog.ts";
import {
  BUILT_FORMAT_VERSION,
  writeBuiltFile,
  type ModuleListing,
} from "../../jit/stored/built-file.ts";
import { jsonPart, packParts, wordsPart } from "../../jit/stored/parts.ts";
import { PrebuiltVersion } from "../../jit/stored/prebuilt.ts";
import { writeUnits, type CompiledDraft } from "../../jit/stored/unit-format.ts";
import type { JitOptions } from "../../jit/tiering/options.ts";
import type { Environments } from "../environments.ts";
import { reportsOf } from "../loading/chunk-cache.ts";
import type { Sources } from "../loading/sources.ts";
import type { Machine } from "../machine.ts";
import type { Module } from "../require/module.ts";
import type { Modules } from "../require/require.ts";
import { literalRequestsIn } from "./literal-requests.ts";
import type { Training } from "./training.ts";

/** The parts of the VM that has been trained. */
export interface Trainee {
  readonly machine: Machine;
  readonly environments: Environments;
  readonly sources: Sources;
  readonly modules: Modules;
  readonly training: Training;
  readonly jit: JitOptions;
}

/** All that is needed of the VM is read before this returns. */
export function build(
  trainee: Trainee,
  name: string | undefined,
): Promise<Uint8Array<ArrayBuffer>> {
  const { machine, training, jit } = trainee;
  const [first] = training.scripts.keys();
  const script = training.scripts.get(name ?? first!);
  if (!script) throw new Error(`the VM has loaded no script${name ? ` named "${name}"` : ""}`);
  const { modules, chunks } = gather(trainee, name ?? first!, script);
  const loads = chunks.map((chunk, index) =>
    loadOf(trainee, chunk, modules.find((module) => module.chunk === index)!.name),
  );
  const order = withoutMemoryLimit(machine.heap, () => machine.tiering.orderProgram(loads));
  return compile(order, jit).then(({ binary, units }) => {
    const bytecode = chunks.map((chunk) => encode(chunk));
    const byChunk = chunks.map((): CompiledDraft[] => []);
    order.drafts.forEach((draft, position) => {
      const result = units[position]!;
      if ("refusal" in result && !result.isLasting) throw new Error(result.refusal);
      // The generic version may do where this one has been refused.
      if ("refusal" in result && draft.generation === PrebuiltVersion.Speculative) return;
      byChunk[Number(draft.chunkIds[0])]!.push({ ...draft, position, result });
    });
    const code = chunks.map((chunk, index) =>
      packParts([wordsPart(imageOf(chunk).words), writeUnits(byChunk[index]!, false)]),
    );
    const id = hexDigest(jsonPart(modules), ...bytecode);
    const manifest = { version: BUILT_FORMAT_VERSION, id, jit: jit.mode, modules };
    return writeBuiltFile({ manifest, bytecode, code }, binary);
  });
}

async function compile(
  { batch }: Order,
  { compiler, verifies = false }: JitOptions,
): Promise<Pick<BatchResult, "binary" | "units">> {
  return batch.units.length === 0 ? { units: [] } : compileAlone(compiler!, { ...batch, verifies });
}

/** The script and all that it has required, or spells out that it would. */
function gather(
  trainee: Trainee,
  name: string,
  script: Chunk,
): { modules: ModuleListing[]; chunks: Chunk[] } {
  const found = [{ name, chunk: script }];
  const numbers = new Map<string, number | undefined>();
  function numberOf(module: Module): number | undefined {
    if (!numbers.has(module.id)) {
      const { chunks } = trainee.training;
      const chunk = chunks.has(module.id) ? chunks.get(module.id) : module.compile();
      numbers.set(module.id, chunk && found.push({ name: module.name, chunk }) - 1);
    }
    return numbers.get(module.id);
  }

  const chunks: Chunk[] = [];
  const modules: ModuleListing[] = [];
  for (const { name: from, chunk } of found) {
    if (!chunks.includes(chunk)) chunks.push(chunk);
    const requires = [...requestsOf(trainee, from, chunk)].flatMap(([request, module]) => {
      const number = numberOf(module);
      return number === undefined ? [] : [[request, number] as const];
    });
    modules.push({ name: from, chunk: chunks.indexOf(chunk), reports: reportsOf(chunk), requires });
  }
  return { modules, chunks };
}

function requestsOf(
  { modules, training }: Trainee,
  from: string,
  chunk: Chunk,
): Map<string, Module> {
  const requests = new Map(training.requires.get(from));
  for (const request of literalRequestsIn(chunk)) {
    const module = requests.get(request) ?? modules.tryToFind(request, from);
    if (module) requests.set(request, module);
  }
  return requests;
}

/** Code is made from a proto in a heap, so a module that training has not come to is loaded, but not run. */
function loadOf(trainee: Trainee, chunk: Chunk, name: string): Load {
  const { machine, environments, sources, training } = trainee;
  if (!training.loadOf(chunk)) {
    withoutMemoryLimit(machine.heap, () =>
      training.keep(chunk, sources.loadFile(chunk, name, environments.scopeIn(machine.libraries))),
    );
  }
  return training.loadOf(chunk)!;
}
