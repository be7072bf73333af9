// Writes what a host has given a VM as a file of Luau declarations, for editors and for the checker.

import { HOST_MODULES } from "../../compiler/check/declarations.ts";
import { parse } from "../../compiler/check/syntax/parse.ts";
import { BUILT_IN_TYPES } from "../classes/annotations.ts";
import type { Classes } from "../classes/classes.ts";
import type { Definition } from "../classes/definition.ts";
import type { Dynamic } from "../types.ts";
import type { LuauTable } from "../values/handles.ts";
import { stringToBytes } from "../values/strings.ts";
import { externType } from "./extern-types.ts";
import { fieldName, isName } from "./syntax.ts";
import { tableType, ValueTypes } from "./value-types.ts";

const HEADING =
  "-- The host's classes, globals and modules, as luau-jit's `vm.declarations()` wrote them.";
/** An editor that is given a type for this no longer follows it to files. */
const REQUIRE = "require";

export function declarationsOf(
  classes: Classes,
  globals: LuauTable,
  modules: LuauTable,
  givenTypes: object,
): string {
  const taken = new Set([...BUILT_IN_TYPES, HOST_MODULES, "typeof"]);
  const names = new Map(classes.definitions.map((type) => [type, takeName(taken, type.name)]));
  const nameOf = (type: Definition): string => names.get(type)!;
  const types = new ValueTypes(givenTypes, (instance) =>
    names.get(classes.nearest(Object.getPrototypeOf(instance))?.definition as Definition),
  );
  const typesIn = (table: LuauTable, isWanted: (key: string) => unknown): [string, string][] =>
    [...table]
      .filter(([key]) => typeof key === "string" && isWanted(key))
      .map(([key, value]) => [key, types.of(value, key)]);

  const globalTypes = typesIn(globals, (key) => isName(key) && key !== REQUIRE);
  const moduleTypes = typesIn(modules, fieldName).sort(byName);
  for (const [path, type] of types.unused) {
    if (!isName(path)) throw new TypeError(`types has "${path}", but the VM has no value there`);
    globalTypes.push([path, type]);
  }
  const sections = [
    ...Array.from(names.keys(), (type) => externType(type, nameOf)),
    globalTypes
      .sort(byName)
      .map(([name, type]) => `declare ${name}: ${type}`)
      .join("\n"),
    ...declareModules(moduleTypes, taken),
  ];
  const unknown = unknownTypesIn(sections.join("\n"), taken).map(
    (name) => `export type ${name} = any`,
  );
  return `${[HEADING, unknown.join("\n"), ...sections].filter(Boolean).join("\n\n")}\n`;
}

/** Luau cannot declare what `require` gives, so each module gets a type that scripts can cast to. */
function declareModules(modules: readonly [string, string][], taken: Set<string>): string[] {
  if (modules.length === 0) return [];
  const fields: string[] = [];
  const aliases = modules.map(([request, type]) => {
    const words = request.match(/[A-Za-z\d]+/g) ?? [];
    const title = words.map((word) => word[0]!.toUpperCase() + word.slice(1)).join("");
    const name = takeName(taken, `${title}Module`);
    fields.push(`${fieldName(request)}: ${name}`);
    return `export type ${name} = ${type}`;
  });
  return [...aliases, `export type ${HOST_MODULES} = ${tableType(fields)}`];
}

/** The nearest to `wanted` that is a name in Luau and is free. */
function takeName(taken: Set<string>, wanted: string): string {
  const word = wanted.replace(/\W/g, "_");
  const stem = isName(word) ? word : `_${word}`;
  let name = stem;
  for (let count = 2; taken.has(name); count++) name = stem + count;
  taken.add(name);
  return name;
}

/** The host's types may name a record or an alias, and one unknown name makes an editor refuse the file. */
function unknownTypesIn(text: string, known: ReadonlySet<string>): string[] {
  const [used, generics] = [new Set<string>(), new Set<string>()];
  const visit = (node: Dynamic): void => {
    if (typeof node !== "object" || node === null) return;
    if (node.kind === "namedType" && !node.module) used.add(node.name.text);
    for (const generic of node.generics ?? []) generics.add(generic.name.text);
    for (const key in node) if (key !== "scope") visit(node[key]);
  };
  visit(parse(stringToBytes(text), true));
  return [...used].filter((name) => !known.has(name) && !generics.has(name)).sort();
}

function byName([left]: [string, string], [right]: [string, string]): number {
  return left < right ? -1 : 1;
}
