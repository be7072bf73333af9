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
const VALID_ALIAS = /^(?!\.{0,2}$)@?[\w.-]*$/;

/** The configuration files of a territory. Each is read whenever it is needed, but parsed once. */
export class Configurations {
  readonly #territory: Territory;
  /** By the file's id. */
  readonly #parsed = new Map<string, { contents: Uint8Array; aliases: Aliases }>();

  constructor(territory: Territory) {
    this.#territory = territory;
  }

  /**
   * The aliases that a folder's file defines. Its other settings are for the type checker and the linter,
   * and are passed over. `wanted` is for messages.
   */
  aliasesIn(folder: string, wanted: string): Aliases | undefined {
    const territory = this.#territory;
    const [format, rival] = FORMATS.filter(
      ({ name }) => territory.kindOf(`${folder}/${name}`) === "file",
    );
    if (!format) return undefined;
    if (rival) {
      throw new ResolutionError(
        `could not resolve alias "${wanted}" (ambiguous configuration file)`,
      );
    }

    const path = `${folder}/${format.name}`;
    try {
      const contents = territory.read(path);
      if (contents) return this.#parse(territory.idOf(path), contents, format.read);
      throw new ResolutionError(
        `could not get configuration file contents to resolve alias "${wanted}"`,
      );
    } catch (error) {
      if (!(error instanceof ResolutionError || error instanceof CompileError)) throw error;
      const line = error instanceof CompileError ? `config:${error.line}: ` : "";
      throw new ResolutionError(`${line}${error.message} (in ${territory.describe(path)})`);
    }
  }

  #parse(id: string, contents: Uint8Array, read: (text: string) => AliasDefinition[]): Aliases {
    const known = this.#parsed.get(id);
    if (known && Buffer.compare(known.contents, contents) === 0) return known.aliases;
    const aliases = indexAliases(read(bytesToString(decodeSourceFile(contents))));
    this.#parsed.set(id, { contents, aliases });
    return aliases;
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
