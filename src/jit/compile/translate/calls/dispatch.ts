// Tells a closure's code from among the targets that a site has a special way for.

import { Layout } from "../../../../generated/layout.ts";
import type { Link } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import type { ObjectValue } from "../builder/values.ts";
import { fieldOf } from "../objects/objects.ts";

export interface SpecialCall {
  readonly code: Link;
  /** The closure's `proof` shows that it has this code. */
  translate(closure: ObjectValue): void;
}

/**
 * Tries each in turn. Without `otherwise`, the last test is a guard. The ways meet again if `fork` is `either`,
 * and have to end their own paths if it is `branch`.
 */
export function dispatchOnCode(
  b: Builder,
  fork: "branch" | "either",
  closure: ObjectValue,
  [first, ...rest]: readonly SpecialCall[],
  otherwise: (() => void) | undefined,
): void {
  if (!first) return otherwise!();
  const isTarget = b.op("i32.eq", fieldOf(b, Layout.Closure.code, closure), b.link(first.code));
  if (rest.length === 0 && !otherwise)
    return first.translate({ ...closure, proof: b.check(isTarget) });
  b[fork](
    isTarget,
    () => first.translate({ ...closure, proof: b.block.anchor }),
    () => dispatchOnCode(b, fork, closure, rest, otherwise),
  );
}
