import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { describeSystemError } from "../../src/cli/errors.ts";
import { compileChunk, CompileError, decodeSourceFile } from "../../src/compiler/index.ts";
import { looksLikeBytecode } from "../../src/decoder/index.ts";
import type { Suite } from "../report/results.ts";
import { inlineExpectation } from "./checking.ts";

/** A mistake in how the benchmark was called. */
export class UsageError extends Error {}

export interface Program {
  readonly name: string;
  readonly suite: Suite;
  readonly path: string;
  /** For upstream's programs, which time themselves: the folder of their `bench_support.lua`. */
  readonly supportFolder?: string;
  /** What every run prints, where that is known beforehand. */
  readonly expected?: string;
}

const OUR_FOLDER = "bench/programs";
const FAMILY_FOLDER = `${OUR_FOLDER}/families`;
const PROJECT_FOLDER = "bench/projects";
const NUMERIC = ["ballistics", "fractal"];
const UPSTREAM_FOLDERS = {
  classic: [".", "shootout", "sunspider"],
  large: ["zefbench", "vibemark67"],
} as const;
const SOURCE_EXTENSION = /\.luau?$/;

export function ourPrograms(): Program[] {
  const inFolder = (folder: string, suiteOf: (name: string) => Suite): Program[] =>
    sourcesIn(folder).map((path) => {
      const name = nameOf(path);
      return {
        name,
        suite: suiteOf(name),
        path,
        expected: inlineExpectation(readFileSync(path, "utf8")),
      };
    });
  const programs = inFolder(OUR_FOLDER, (name) => (NUMERIC.includes(name) ? "numeric" : "game"));
  return [
    ...programs.sort((a, b) => a.suite.localeCompare(b.suite)),
    ...inFolder(FAMILY_FOLDER, () => "families"),
  ];
}

/** Each folder with a `main.luau` is a project. The others hold the packages that they share. */
export function coldPrograms(): Program[] {
  return readdirSync(PROJECT_FOLDER)
    .sort()
    .flatMap((name) => {
      const path = resolve(PROJECT_FOLDER, name, "main.luau");
      if (!existsSync(path)) return [];
      const expected = readFileSync(resolve(PROJECT_FOLDER, name, "expected.txt"), "utf8");
      return { name, suite: "cold", path, expected };
    });
}

export function upstreamPrograms(checkout: string): Program[] {
  const supportFolder = resolve(checkout, "bench");
  if (!existsSync(join(supportFolder, "bench_support.lua"))) {
    throw new UsageError(
      `LUAU_SRC is not a checkout of Luau: ${checkout} has no bench/bench_support.lua`,
    );
  }
  return (["classic", "large"] as const).flatMap((suite) =>
    UPSTREAM_FOLDERS[suite].flatMap((folder) =>
      sourcesIn(join(supportFolder, "tests", folder))
        .filter((path) => !nameOf(path).endsWith("-classes"))
        .map((path) => {
          const name = folder === "." ? nameOf(path) : `${folder}/${nameOf(path)}`;
          return { name, suite, path, supportFolder };
        }),
    ),
  );
}

/**
 * The programs that `words` name, in their order. A word is a program's name, with or without its
 * folder, a folder's name, or the path of a script relative to `directory`.
 */
export function selectPrograms(
  known: readonly Program[],
  words: readonly string[],
  directory: string,
): Program[] {
  const selected = words.flatMap((word) => {
    const exact = known.filter(({ name }) => name === word);
    const named =
      exact.length > 0 ? exact : known.filter(({ name }) => name.split("/").includes(word));
    if (named.length > 0) return named;
    const path = resolve(directory, word);
    if (existsSync(path) || word.includes(".")) return [userProgram(word, path)];
    throw new UsageError(`No program or file is named "${word}". --list shows the programs.`);
  });
  return [...new Set(selected)];
}

/** The same algorithm in JavaScript, for those of our programs that have it. */
export function javaScriptTwin({ name, path, expected }: Program): string | undefined {
  const twin = join(dirname(path), "javascript", `${name}.mjs`);
  return expected !== undefined && existsSync(twin) ? twin : undefined;
}

function userProgram(name: string, path: string): Program {
  try {
    const bytes = readFileSync(path);
    if (looksLikeBytecode(bytes))
      throw new UsageError(`${name} is bytecode; the engines need source.`);
    compileChunk(decodeSourceFile(bytes));
  } catch (error) {
    if (error instanceof UsageError) throw error;
    if (error instanceof CompileError)
      throw new UsageError(`${name}:${error.line}: ${error.message}`);
    throw new UsageError(`Cannot read ${name}: ${describeSystemError(error)}`);
  }
  return { name, suite: "yours", path };
}

function sourcesIn(folder: string): string[] {
  const files = existsSync(folder) ? readdirSync(folder).sort() : [];
  return files.filter((file) => SOURCE_EXTENSION.test(file)).map((file) => resolve(folder, file));
}

function nameOf(path: string): string {
  return basename(path).replace(SOURCE_EXTENSION, "");
}
