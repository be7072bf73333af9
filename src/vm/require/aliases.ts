import { CompileError, decodeSourceFile } from "../../compiler/index.ts";
import { textOf } from "../bytes.ts";
import { runConfigScript } from "./config-script.ts";
import { ResolutionError, type FileSystem } from "./file-system.ts";
import { parseLuaurc } from "./luaurc.ts";

/** Paths by alias. Aliases are in lower case, since case does not tell them apart. */
export type Aliases = ReadonlyMap<string, string>;

export type AliasDefinition = readonly [alias: string, path: string];

const FORMATS = [
  { name: ".luaurc", read: (source: Uint8Array) => parseLuaurc(textOf(source)) },
  { name: ".config.luau", read: runConfigScript },
];
const VALID_ALIAS = /^(?!\.{0,2}$)@?[\w.-]*$/;

/**
 * The aliases that a folder's configuration file defines. Its other settings are for the type checker
 * and the linter, and are passed over. `wanted` is for messages.
 */
export function readAliases(files: FileSystem, folder: string, wanted: string): Aliases {
  const [format, rival] = FORMATS.filter(
    ({ name }) => files.kindOf(`${folder}/${name}`) === "file",
  );
  if (!format) return new Map();
  if (rival) {
    throw new ResolutionError(`could not resolve alias "${wanted}" (ambiguous configuration file)`);
  }

  const path = `${folder}/${format.name}`;
  try {
    const contents = files.read(path);
    if (contents) return indexAliases(format.read(decodeSourceFile(contents)));
    throw new ResolutionError(
      `could not get configuration file contents to resolve alias "${wanted}"`,
    );
  } catch (error) {
    if (!(error instanceof ResolutionError || error instanceof CompileError)) throw error;
    const line = error instanceof CompileError ? `config:${error.line}: ` : "";
    throw new ResolutionError(`${line}${error.message} (in ${path})`);
  }
}

function indexAliases(definitions: readonly AliasDefinition[]): Aliases {
  const aliases = new Map<string, string>();
  for (const [alias, path] of definitions) {
    if (!VALID_ALIAS.test(alias)) throw new ResolutionError(`Invalid alias ${alias}`);
    if (!aliases.has(alias)) aliases.set(alias.toLowerCase(), path);
  }
  return aliases;
}
