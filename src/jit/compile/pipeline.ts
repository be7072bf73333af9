import type { Batch, BatchResult, UnitResult } from "./batch.ts";
import type { Graph, Translation } from "./ir/graph.ts";
import { Printer } from "./ir/print.ts";
import { verifyGraph } from "./ir/verify.ts";
import { lower } from "./lower/lower.ts";
import { WasmModule } from "./lower/wasm-module.ts";
import { chooseWidths } from "./passes/choose-widths.ts";
import { eliminateRedundancy } from "./passes/eliminate-redundancy.ts";
import { expandExits } from "./passes/expand-exits.ts";
import { hoistInvariants } from "./passes/hoist-invariants.ts";
import { mergeBlocks } from "./passes/merge-blocks.ts";
import { mergeGuards } from "./passes/merge-guards.ts";
import { removeBranches } from "./passes/remove-branches.ts";
import { removeDeadCode } from "./passes/remove-dead-code.ts";
import { removeDeadStores } from "./passes/remove-dead-stores.ts";
import { removeTrivialPhis } from "./passes/remove-trivial-phis.ts";
import { sinkIntoExits } from "./passes/sink-into-exits.ts";
import type { UnitRequest } from "./profile.ts";
import { Refusal } from "./refusal.ts";
import { translate } from "./translate/translate.ts";

/** binaryen's own passes are not run: the engine does all that they would, and faster. */
export const PASSES: readonly ((graph: Graph) => void)[] = [
  removeTrivialPhis,
  eliminateRedundancy,
  removeTrivialPhis,
  mergeBlocks,
  mergeGuards,
  hoistInvariants,
  removeDeadCode,
  removeBranches,
  removeDeadStores,
  expandExits,
  sinkIntoExits,
  chooseWidths,
];

export function compileBatch(batch: Batch): BatchResult {
  const start = performance.now();
  let wasm: WasmModule | undefined;
  let units: UnitResult[];
  let wat: string | undefined;
  let binary: Uint8Array<ArrayBuffer> | undefined;
  let module: WebAssembly.Module | undefined;
  try {
    wasm = new WasmModule(batch.isRelinkable ?? false);
    units = batch.units.map((request, unit) => compileUnit(request, unit, wasm!, batch));
    if (batch.dumpsWat) wat = wasm.emitText();
    if (units.some((unit) => "guards" in unit)) binary = wasm.emitBinary();
    if (binary) module = new WebAssembly.Module(binary);
  } catch (error) {
    units = batch.units.map(() => refusalFor(error, batch));
  } finally {
    wasm?.dispose();
  }
  if (!batch.keepsBinary || !module) binary = undefined;
  return { module, binary, units, wat, milliseconds: performance.now() - start };
}

function compileUnit(
  request: UnitRequest,
  unit: number,
  wasm: WasmModule,
  batch: Batch,
): UnitResult {
  try {
    const translation = translate(request);
    const { main, parts } = translation;
    for (const graph of [main, ...parts.values()]) optimise(graph, batch);
    const ir = batch.dumpsIr ? print(translation, request) : undefined;
    return { guards: lower(translation, wasm, unit), links: wasm.linksOf(unit), ir };
  } catch (error) {
    return refusalFor(error, batch);
  }
}

function optimise(graph: Graph, { verifies }: Batch): void {
  if (verifies) verifyGraph(graph, "translation");
  for (const pass of PASSES) {
    pass(graph);
    if (verifies) verifyGraph(graph, pass.name);
  }
}

function print({ main, parts }: Translation, request: UnitRequest): string {
  const text = (graph: Graph): string => new Printer(request).print(graph);
  return [text(main), ...Array.from(parts, ([part, graph]) => `part ${part}\n${text(graph)}`)].join(
    "\n",
  );
}

/** A fault in the JIT must not stop a script that the interpreter can run; tests want to hear of it. */
function refusalFor(error: unknown, batch: Batch): UnitResult {
  if (error instanceof Refusal) return { refusal: error.message, isLasting: true };
  if (batch.verifies) throw error;
  return {
    refusal: `compilation failed: ${error instanceof Error ? error.message : String(error)}`,
  };
}
