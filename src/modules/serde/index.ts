import { Tag } from "../../abi/tags.ts";
import type { BuiltIn } from "../../vm/libraries.ts";

/** The library's other functions, which only Node has. */
const OF_NODE = ["compress", "decompress", "hash", "hmac"];

/** JSON is in the core (`stdlib/json`), since it makes and walks tables. */
export const SERDE: BuiltIn = {
  request: "@lune/serde",
  // A host may have its own, with more than JSON.
  givesWay: true,
  open(machine) {
    const library = machine.core.openSerde() >>> 0;
    for (const name of OF_NODE) {
      const refusal = machine.newHostFunction(name, ({ stack }) =>
        stack.failAtCaller(`serde.${name} needs --lune`),
      );
      machine.setField(library, name, Tag.Function, refusal);
    }
    return library;
  },
};
