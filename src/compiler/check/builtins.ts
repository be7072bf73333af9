// What the library's functions give, for those whose results are plain or follow from their arguments.

import type { Call } from "./syntax/tree.ts";
import { typesOf } from "./expressions.ts";
import { elementsOf, metatableOf } from "./members.ts";
import type { Module } from "./project.ts";
import {
  BOOLEAN,
  BUFFER,
  NIL,
  NUMBER,
  type Pack,
  packOf,
  soleMember,
  STRING,
  THREAD,
  truthyMembers,
  type Type,
  unionOf,
  UNKNOWN,
  UNKNOWN_PACK,
  valueAt,
  VECTOR,
} from "./types.ts";

const MATH =
  "abs acos asin atan atan2 ceil clamp cos deg exp floor fmod lerp log log10 max min " +
  "noise pow rad random round sign sin sqrt tan";

const RESULTS = new Map([
  ...giving(STRING, "", "tostring type typeof table.concat utf8.char"),
  ...giving(STRING, "string.", "char format lower pack rep reverse sub upper"),
  ...giving(NUMBER, "", "rawlen string.len os.clock os.time"),
  ...giving(NUMBER, "math.", MATH),
  ...giving(unionOf([NUMBER, NIL]), "", "tonumber table.find"),
  ...giving(BOOLEAN, "", "rawequal table.isfrozen"),
  ...giving(VECTOR, "vector.", "create"),
  ...giving(BUFFER, "buffer.", "create fromstring"),
  ...giving(THREAD, "coroutine.", "create"),
  ["string.gsub", packOf([STRING, NUMBER])],
  ["pcall", packOf([BOOLEAN], UNKNOWN)],
  ["xpcall", packOf([BOOLEAN], UNKNOWN)],
]);

const STRING_METHODS =
  "byte char find format gmatch gsub len lower match pack packsize rep reverse split sub " +
  "unpack upper";

/** With these a string or a vector can stand for a table. */
export const PRIMITIVE_MEMBERS: ReadonlyMap<string, readonly string[]> = new Map([
  [STRING.name, STRING_METHODS.split(" ")],
  [VECTOR.name, [..."xyzXYZ"]],
]);

function giving(type: Type, prefix: string, names: string): [string, Pack][] {
  return names.split(" ").map((name) => [prefix + name, packOf([type])]);
}

export function resultsOfStringMethod(name: string): Pack {
  return RESULTS.get(`string.${name}`) ?? UNKNOWN_PACK;
}

export function resultsOfBuiltin(module: Module, name: string, call: Call): Pack {
  const argument = (index: number): Type => valueAt(typesOf(module, call.arguments), index);
  switch (name) {
    case "setmetatable":
      return packOf([{ kind: "instance", own: argument(0), metatable: argument(1) }]);
    case "getmetatable": {
      // The metatable of a table may be that of a subclass, or have been replaced.
      const subject = soleMember(argument(0));
      return packOf([subject.kind === "record" ? metatableOf(subject) : UNKNOWN]);
    }
    case "assert":
      return packOf([unionOf(truthyMembers(argument(0)))], UNKNOWN);
    case "table.freeze":
      return packOf([argument(0)]);
    case "table.clone": {
      // The copy of a table that the program built goes its own way.
      const original = argument(0);
      return packOf([original.kind === "table" ? UNKNOWN : original]);
    }
    case "table.remove":
      return packOf([elementsOf(module, argument(0), true)[1]]);
    case "table.unpack":
    case "unpack":
      return packOf([], elementsOf(module, argument(0), true)[1]);
    default:
      return RESULTS.get(name) ?? UNKNOWN_PACK;
  }
}
