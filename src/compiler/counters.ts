// Reads what the counters of a program stand for (`wasm/analysis/place-counters.ts`).

import { OFFSETS as AT } from "../generated/tree-layout.ts";
import { type Address, TreeMemory } from "./check/syntax/tree-memory.ts";
import { withCompiler } from "./compile.ts";
import { type CompileOptions, resolveSettings } from "./options.ts";

export interface CountedFunction {
  /** As upstream's coverage has it, without the line. */
  readonly name: string;
  readonly line: number;
  /** The number of the counter of its calls. */
  readonly entry: number;
  readonly counters: { readonly number: number; readonly line: number }[];
}

/** For the chunk that these options give with `hasCounters`. In the order of the source, so the top level is first. */
export function countersIn(source: Uint8Array, options: CompileOptions): CountedFunction[] {
  return withCompiler(options, (frontEnd) => {
    const main = frontEnd.parse(source);
    frontEnd.generate(
      main,
      resolveSettings({ ...options, hasCounters: true }, frontEnd.directives),
    );
    const memory = new TreeMemory(frontEnd);
    const functions = new Map<Address, CountedFunction>();
    memory.itemsOf(frontEnd.counters).forEach((counter, number) => {
      const owner = memory.word(counter + AT.Counter.owner);
      if (!functions.has(owner)) {
        const own = memory.optional(owner + AT.FunctionExpression.name, memory.text);
        const name = own ?? (owner === main ? "<main>" : "<anonymous>");
        const line = memory.word(counter + AT.Counter.ownerLine);
        functions.set(owner, { name, line, entry: number, counters: [] });
      }
      const line = memory.word(counter + AT.Counter.line);
      if (line > 0 && memory.flag(counter + AT.Counter.isReported))
        functions.get(owner)!.counters.push({ number, line });
    });
    return [...functions.values()];
  });
}
