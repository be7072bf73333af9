// The scripts of `test/scripts` that need no files, for the engines that `npm test` does not have.

import { expect } from "vitest";
import { expectedOutput } from "../support/expected-output.ts";
import { SCRIPTS as ALL } from "../support/fixtures.ts";

const CHOSEN = ALL.filter(({ bytes }) => !bytes.includes("require"));
const byPath = (read) => Object.fromEntries(CHOSEN.map(({ path, bytes }) => [path, read(bytes)]));

/** What `compiledScripts` of `app/job.js` takes, and what it must give. */
export const SCRIPTS = {
  sources: byPath(String),
  report: {
    outputs: byPath(expectedOutput),
    compiledFunctions: expect.toSatisfy((count) => count > CHOSEN.length),
  },
};
