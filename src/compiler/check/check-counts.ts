import type { Expression, Span } from "./syntax/tree.ts";
import { typesOf } from "./expressions.ts";
import { isRequired } from "./fit.ts";
import type { Module } from "./project.ts";
import type { Pack } from "./types.ts";

/**
 * Returns whether a call has the right number of arguments. `unwritten` is 1 if the first of them
 * stands before a `:`.
 */
export function checkCount(
  module: Module,
  at: Span,
  nodes: readonly Expression[],
  parameters: Pack,
  callee: string,
  unwritten = 0,
): boolean {
  const { types, rest } = typesOf(module, nodes);
  const most = (parameters.rest ? Infinity : parameters.types.length) - unwritten;
  const least = Math.max(parameters.types.findLastIndex(isRequired) + 1 - unwritten, 0);
  const given = types.length - unwritten;
  // To drop the further results of a call is everyday Luau.
  const written = Math.min(nodes.length - unwritten, given);

  const complain = (bound: string, limit: number, count: number): false => {
    const wanted = `${least === most ? "" : bound}${limit} argument${limit === 1 ? "" : "s"}`;
    module.report(at, `${callee} takes ${wanted}, but gets ${count}`);
    return false;
  };
  if (most >= 0 && written > most) return complain("at most ", most, written);
  return !rest && given < least ? complain("at least ", least, given) : true;
}
