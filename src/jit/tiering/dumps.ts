// Names units in the text of dumps. The code itself has only their numbers, so a VM without dumps pays nothing.

import { jumpTarget } from "../../decoder/index.ts";
import { unitName } from "../compile/batch.ts";
import { kindOfUnit } from "../compile/profile.ts";
import type { LoadedProto } from "../registry.ts";
import { BACK_EDGES } from "./install.ts";
import { identify } from "./statistics.ts";
import type { Unit } from "./units.ts";
import type { Versions } from "./versions.ts";

export function describeUnit({ owner: { loaded }, loopHeader, generation }: Unit): string {
  const entries = { function: "", loop: `, loop at pc ${loopHeader}`, resumption: ", resumed" };
  const loop = entries[kindOfUnit(loopHeader)];
  return `function ${loaded.name}, line ${loaded.proto.lineDefined}${loop}, version ${generation}`;
}

/** The text of a module, with a comment for each unit, and its functions named after the script's. */
export function nameUnits(wat: string, units: readonly Unit[], versions: Versions): string {
  const symbols = new Map<string, string>();
  const uses = new Map<string, number>();
  const comments = units.map((unit, index) => {
    const symbol = symbolOf(unit, versions);
    const use = (uses.get(symbol) ?? 0) + 1;
    uses.set(symbol, use);
    symbols.set(unitName(index), use === 1 ? symbol : `${symbol}#${use}`);
    return `;; ${unitName(index)}: ${describeUnit(unit)}\n`;
  });
  return comments.join("") + wat.replace(/(?<=\$)\w+/g, (name) => symbols.get(name) ?? name);
}

/** Such as `step@game.luau:12`, and for a loop of that `step@game.luau:12/loop:15`. */
function symbolOf({ owner: { loaded }, loopHeader }: Unit, { heap, registry }: Versions): string {
  // The proto may have been collected while the unit was with the compiler.
  const chunk = registry.has(loaded) ? identify(heap, loaded).chunk : "";
  const [name, file] = [loaded.name, chunk.split(/[/\\]/).at(-1)!].map(asIdentifier);
  const symbol = `${name}@${file}:${loaded.proto.lineDefined}`;
  const kind = kindOfUnit(loopHeader);
  if (kind === "loop") return `${symbol}/loop:${lineOfLoop(loaded, loopHeader!)}`;
  return kind === "resumption" ? `${symbol}/resumed` : symbol;
}

/** The header of a `for` is in its body, but its back edge is on the line of the word. */
function lineOfLoop({ proto, instructions }: LoadedProto, header: number): number {
  const edges = instructions.filter((one) => BACK_EDGES.has(one.op) && jumpTarget(one) === header);
  const pcs = [header, ...edges.map(({ pc }) => pc)];
  return Math.min(...pcs.map((pc) => proto.lines?.[pc] ?? proto.lineDefined));
}

function asIdentifier(text: string): string {
  return text.replace(/[()]/g, "").replace(/[^\w.-]+/g, "_");
}
