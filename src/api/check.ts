import * as checker from "../compiler/check/index.ts";
import { checkProgram, idOf, isPending, moduleSourceOf } from "../vm/loading/host-programs.ts";
import { bytesOf } from "../vm/loading/chunk-cache.ts";
import type { ModuleResolver, ModuleSource, Program } from "../vm/types.ts";
import { checkNames } from "../vm/checks.ts";
import { DEFAULT_NAME, isBytecode } from "./tools.ts";
import type { CheckOptions, Diagnostic, Report } from "./types.ts";

const DECLARATIONS_NAME = "declarations.d.luau";

/**
 * Finds wrong method calls, and misuse of records and of what the host declares, in source, and in the modules that it requires,
 * without running anything. A syntax error is a diagnostic too.
 */
export function check(source: Program, options: CheckOptions = {}): Diagnostic[] {
  checkNames("option", options, ["name", "resolveModule", "declarations"]);
  const { name = DEFAULT_NAME, resolveModule, declarations } = options;
  const files = [{ name, source }];
  if (declarations !== undefined) files.push({ name: DECLARATIONS_NAME, source: declarations });
  return findingsIn(files, resolveModule).map(checker.toDiagnostic);
}

/**
 * `check` for a whole project: a module that several files require is checked once. If reading a file's
 * `source` throws, the exception's message is reported for that file. Files named `*.d.luau` declare the
 * host's globals and types for all the others.
 */
export function checkFiles(
  files: readonly ModuleSource[],
  options: Pick<CheckOptions, "resolveModule"> = {},
): Report[] {
  checkNames("option", options, ["resolveModule"]);
  if (!Array.isArray(files)) throw new TypeError("checkFiles needs an array of { name, source }");
  return findingsIn(files, options.resolveModule).map((finding) => ({
    ...checker.toDiagnostic(finding),
    text: checker.renderFinding(finding),
  }));
}

function findingsIn(
  files: readonly ModuleSource[],
  resolve: ModuleResolver | undefined,
): checker.Finding[] {
  if (resolve !== undefined && typeof resolve !== "function") {
    throw new TypeError("resolveModule must be a function");
  }
  return checker.checkFiles(files.map(fileOf), (from, request) => {
    const found = resolve && findModule(resolve, request, from.name);
    const file = found && fileOf(found);
    const contents = file?.read();
    return contents && isBytecode(contents) ? undefined : file;
  });
}

function findModule(
  resolve: ModuleResolver,
  request: string,
  from: string,
): ModuleSource | undefined {
  let answer;
  try {
    answer = resolve(request, from);
  } catch {
    // A VM needs no answer for modules that are built in or registered, so a resolver may refuse them.
    return undefined;
  }
  if (isPending(answer)) throw new TypeError("for a check, resolveModule must answer at once");
  return moduleSourceOf(answer, request);
}

function fileOf(module: ModuleSource): checker.SourceFile {
  const { name } = module;
  if (typeof name !== "string") throw new TypeError("a program's name must be a string");
  let contents: Uint8Array | string | undefined;
  return { key: idOf(module), name, read: () => (contents ??= contentsOf(module)) };
}

/** Its bytes, or why they cannot be had. */
function contentsOf(module: ModuleSource): Uint8Array | string {
  let source: Program;
  try {
    source = module.source;
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
  checkProgram(source);
  return bytesOf(source);
}
