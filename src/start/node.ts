// What Node imports or requires as `luau-jit/node`.

import * as own from "../node/index.ts";
import { firstCopy } from "./first-copy.ts";

/** The build exports each of its members. */
export const entry = firstCopy("luau-jit/node", () => own);
