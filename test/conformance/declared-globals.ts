import { readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * Luau that sets `RTTI` to the type of every global and library member that upstream's type checker
 * declares, read from its sources. types.luau compares the VM with it, both ways.
 */
export function declaredGlobals(_, { checkout }) {
  const read = (name) => readFileSync(join(checkout, "Analysis/src", name), "utf8");
  const allOf = (text, pattern) => [...text.matchAll(pattern)].map((match) => match.slice(1));
  const functions = (names) => Object.fromEntries(names.map(([name]) => [name, "function"]));
  const typeOf = (annotation) =>
    annotation.includes("->") ? "function" : /\w+/.exec(annotation)[0];

  // Most are declared in Luau, in strings; a name with a suffix is for a flag that is off.
  const embedded = read("EmbeddedBuiltinDefinitions.cpp");
  const declarations = allOf(embedded, /Src = R"BUILTIN_SRC\(([^]*?)\)BUILTIN_SRC/g)
    .join("\n")
    .replace(/^declare types: \{[^]*?^\}/m, "");
  // The rest are built in C++.
  const built = read("BuiltinDefinitions.cpp");
  const [stringLibrary] = /Props stringLib = [^]*?\n {4}\};/.exec(built);

  const globals = {
    ...functions(allOf(built, /addGlobalBinding\(\s*globals, "(\w+)"/g)),
    ...functions(allOf(declarations, /declare function (\w+)/g)),
    ...Object.fromEntries(allOf(declarations, /^declare (\w+): (\w+)/gm)),
    string: functions(allOf(stringLibrary, /\{"(\w+)",/g)),
  };
  for (const [name, body] of allOf(declarations, /^declare (\w+): \{([^]*?)^\}/gm)) {
    const members = allOf(body, /^ {4}(\w+): (.*)/gm);
    globals[name] = Object.fromEntries(members.map(([key, type]) => [key, typeOf(type)]));
  }
  for (const [name] of allOf(built, /ttv->props\["(\w+)"\] =/g)) globals.table[name] = "function";
  return `RTTI = ${JSON.stringify(globals).replace(/("\w+"):/g, "[$1]=")}`;
}
