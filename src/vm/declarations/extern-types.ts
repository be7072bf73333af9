import type { Definition, MethodMember, PropertyMember } from "../classes/definition.ts";
import { fieldName, INDENT, isName } from "./syntax.ts";

const COMPARISON = "(self, other: any): boolean";
const INDEXER = "[any]: any";
/** Those that are not here take another operand, and give anything. */
const OPERATOR_TYPES: Readonly<Record<string, string>> = {
  eq: COMPARISON,
  lt: COMPARISON,
  le: COMPARISON,
  unm: "(self): any",
  len: "(self): number",
  tostring: "(self): string",
  call: "(self, ...: any): ...any",
  iter: "(self): () -> (any, any)",
};

/** A class as Luau declares it, without what it inherits. */
export function externType(definition: Definition, nameOf: (type: Definition) => string): string {
  const { parent } = definition;
  const name = nameOf(definition);
  const own = <Member>(pick: (type: Definition) => ReadonlyMap<string, Member>) =>
    [...pick(definition)].filter(
      ([key, member]) => fieldName(key) && (!parent || pick(parent).get(key) !== member),
    );
  const members = new Set([
    ...own((type) => type.properties).map(([key, member]) => propertyLine(key, member)),
    ...own((type) => type.methods).map(([key, member]) => methodLine(name, key, member)),
    ...own((type) => type.operators).map(([key]) => operatorLine(key)),
  ]);
  const heading = `declare extern type ${name}${parent ? ` extends ${nameOf(parent)}` : ""} with`;
  return [heading, ...Array.from(members, (line) => INDENT + line), "end"].join("\n");
}

function propertyLine(key: string, { isWritable, type }: PropertyMember): string {
  // Luau has no `read` for a name in quotes.
  const access = !isWritable && isName(key) ? "read " : "";
  return `${access}${fieldName(key)}: ${type?.text ?? "any"}`;
}

function methodLine(owner: string, key: string, { signature }: MethodMember): string {
  const { generics = "", parameters = [], results = "...any" } = signature ?? {};
  const named = parameters.map(({ name, text }, index) => `${name ?? `arg${index + 1}`}: ${text}`);
  const rest = signature ? signature.rest?.text : "any";
  if (isName(key) && generics === "") {
    const list = ["self", ...named, ...(rest ? [`...: ${rest}`] : [])];
    return `function ${key}(${list.join(", ")}): ${results}`;
  }
  // The form above has neither generic parameters nor a name in quotes.
  const tail = rest ? [rest.endsWith("...") ? rest : `...${rest}`] : [];
  return `${fieldName(key)}: ${generics}(${[`self: ${owner}`, ...named, ...tail].join(", ")}) -> ${results}`;
}

function operatorLine(key: string): string {
  if (key === "index" || key === "newindex") return INDEXER;
  return `function __${key}${OPERATOR_TYPES[key] ?? "(self, other: any): any"}`;
}
