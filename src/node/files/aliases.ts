import { CompileError, decodeSourceFile } from "../../compiler/index.ts";
import { bytesToString } from "../../index.ts";
import { runConfigScript } from "./config-script.ts";
import { ResolutionError } from "./file-system.ts";
import { parseLuaurc, type AliasDefinition } from "./luaurc.ts";
import type { Territory } from "./territory.ts";

/** Paths by alias. Aliases are in lower case, since case does not tell them apart. */
export type Aliases = ReadonlyMap<string, string>;

const FORMATS = [
  { name: ".luaurc", read: parseLuaurc },
  { name: ".config.luau", read: runConfigScript },
];
const NO_ALIASES: Aliases = new Map();
const VALID_ALIAS = /^(?!\.{0,2}$)@?[\w.-]*$/;

/** A configuration file that cannot be understood. */
export class ConfigError extends ResolutionError {
  /** What it says, if it is text. */
  readonly text: string;

  constructor(message: string, text: string) {
    super(message);
    this.text = text;
  }
}

/**
 * The aliases that a folder's configuration file defines. Its other settings are for the type checker and
 * the linter, and are passed over. `folder` ends in a slash, and `wanted` is for messages.
 */
export function readAliases(territory: Territory, folder: string, wanted: string): Aliases {
  const formats = FORMATS.filter(({ name }) => territory.kindOf(folder + name) === "file");
  if (formats.length === 0) return NO_ALIASES;
  if (formats.length > 1) {
    throw new ResolutionError(`could not resolve alias "${wanted}" (ambiguous configuration file)`);
  }

  const { name, read } = formats[0]!;
  let text = "";
  try {
    const contents = territory.read(folder + name);
    if (contents) return indexAliases(read((text = bytesToString(decodeSourceFile(contents)))));
    throw new ResolutionError(
      `could not get configuration file contents to resolve alias "${wanted}"`,
    );
  } catch (error) {
    if (!(error instanceof ResolutionError || error instanceof CompileError)) throw error;
    const line = error instanceof CompileError ? `config:${error.line}: ` : "";
    throw new ConfigError(
      `${line}${error.message} (in ${territory.describe(folder + name)})`,
      text,
    );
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
