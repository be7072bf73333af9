// The members that are asked of the host's classes.

import type { Assignable, Expression, Span } from "./syntax/tree.ts";
import { keyOf } from "./check-methods.ts";
import { isExtern } from "./declarations.ts";
import { describe, quote } from "./describe.ts";
import { typeOf } from "./expressions.ts";
import { findMember, layersOf } from "./members.ts";
import type { Module } from "./project.ts";
import { memberName } from "./survey.ts";
import { soleMember } from "./types.ts";

/** It is only a warning, since the value may be of a subclass that has the member. */
export function checkExternMember(
  module: Module,
  object: Expression,
  name: string,
  at: Span,
): void {
  if (module.project.declarations.types.size === 0) return;
  const type = soleMember(typeOf(module, object));
  const isClosed = layersOf(module, type).every(
    (layer) => layer.kind === "declared" && isExtern(layer) && !layer.syntax.indexer,
  );
  if (!isClosed || findMember(module, type, name)) return;
  module.report(at, `${describe(module, type)} has no member ${quote(name)}`, "warning");
}

export function checkExternWrite(module: Module, target: Assignable): void {
  if (target.kind === "local" || target.kind === "global") return;
  const name = memberName(target);
  const type = soleMember(typeOf(module, target.object));
  const owner = name === undefined ? undefined : findMember(module, type, name)?.owner;
  if (owner?.kind !== "declared" || !isExtern(owner)) return;
  const fields = owner.syntax.fields.filter((field) => field.name.text === name);
  if (fields.length === 0 || fields.some(({ access }) => access !== "read")) return;
  module.report(
    keyOf(target),
    `property ${quote(name!)} of ${describe(module, type)} is read-only`,
  );
}
