// The protocol's makers publish its declarations on npm, and generate those from its schema. This goes back.

import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import Ajv from "ajv";

const require = createRequire(import.meta.url);
const { version } = require("@vscode/debugprotocol/package.json");
const FOLDER = fileURLToPath(new URL("../../build", import.meta.url));
/** It takes seconds to make. */
const FILE = `${FOLDER}/debug-protocol-${version}.json`;

if (!existsSync(FILE)) {
  const { createGenerator } = require("ts-json-schema-generator");
  const path = require.resolve("@vscode/debugprotocol/lib/debugProtocol.d.ts");
  const schema = createGenerator({
    path,
    type: "*",
    skipTypeCheck: true,
    jsDoc: "none",
  }).createSchema("*");
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(`${FILE}.${process.pid}`, JSON.stringify(schema));
  renameSync(`${FILE}.${process.pid}`, FILE);
}

// Declarations cannot say that a number is whole, and all that we send are. No object may have a member that
// the protocol does not know, which is stricter than the protocol is.
const schema = JSON.parse(
  readFileSync(FILE, "utf8").replaceAll('"type":"number"', '"type":"integer"'),
);
const ajv = new Ajv({ strict: false, inlineRefs: false, code: { optimize: false } }).addSchema(
  schema,
  "protocol",
);

function definitionOf({ type, command, event, success }) {
  const capitalized = (name) => name[0].toUpperCase() + name.slice(1);
  if (type === "event") return `${capitalized(event)}Event`;
  return success ? `${capitalized(command)}Response` : "ErrorResponse";
}

/** What is wrong with a response or an event, if anything. */
export function faultIn(message) {
  const name = definitionOf(message);
  const validate = ajv.getSchema(`protocol#/definitions/DebugProtocol.${name}`);
  if (!validate) return `the protocol has no ${name}`;
  if (!validate(message)) return `${ajv.errorsText(validate.errors)} in ${JSON.stringify(message)}`;
}
