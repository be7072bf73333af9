// The methods of records. Any module that has a shape can add to it, so all of them are consulted.

import { typeOf, typeOfValue } from "./expressions.ts";
import { append } from "./maps.ts";
import { storedType } from "./members.ts";
import type { Module, StrayTargets } from "./project.ts";
import { withBindings } from "./signatures.ts";
import type { Table } from "./tables.ts";
import { isUnknown, membersOf, type RecordType, type Type, UNKNOWN } from "./types.ts";

const UNKNOWN_TARGETS: StrayTargets = { byTarget: new Map(), mayReachAny: true };

export function shapeOf({ scope, declaration }: RecordType): Table {
  return scope.module.tables.madeBy(declaration);
}

/** What `record:name()` calls, with the record's arguments for its generic parameters. */
export function findInShape(record: RecordType, name: string): Type | undefined {
  const type = shapeMember(shapeOf(record), name);
  return type?.kind === "function" ? withBindings(type, record.scope.bindings) : type;
}

export function shapeMember(shape: Table, name: string): Type | undefined {
  const own = storedType(shape, name);
  const strays = strayTargets(shape.module, name).byTarget.get(shape) ?? [];
  if (strays.length === 0) return own;
  // Several writes would make a union of functions, which says nothing.
  return own || strays.length > 1 ? UNKNOWN : strays[0]!();
}

/** Whether the shape may have a member that `shapeMember` does not find. */
export function mayGain(shape: Table, name: string): boolean {
  const { module } = shape;
  return (
    shape.exposures.length + shape.metatables.length > 0 ||
    strayTargets(module, name).mayReachAny ||
    module.project.exposed.has(shape)
  );
}

function strayTargets({ budget, project }: Module, name: string): StrayTargets {
  return budget.once(project.strayTargets, name, UNKNOWN_TARGETS, () => {
    const byTarget = new Map<Type, (() => Type)[]>();
    let mayReachAny = false;
    for (const module of project.modules) {
      for (const { object, value } of module.tables.strayWrites.get(name) ?? []) {
        for (const target of membersOf(typeOf(module, object))) {
          mayReachAny ||= isUnknown(target) || target.kind === "intersection";
          append(byTarget, target, () => typeOfValue(module, value));
        }
      }
    }
    return { byTarget, mayReachAny };
  });
}

export function noteExposures(module: Module): void {
  for (const node of module.tables.strayExposures) {
    for (const type of membersOf(typeOf(module, node))) module.project.exposed.add(type);
  }
}
