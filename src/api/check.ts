import { checkFiles, type SourceFile, toDiagnostic } from "../compiler/check/index.ts";
import { looksLikeBytecode } from "../decoder/index.ts";
import { moduleSourceOf } from "../vm/require/host-modules.ts";
import { checkNames } from "./options.ts";
import { stringToBytes } from "../vm/values/strings.ts";
import { DEFAULT_NAME } from "./tools.ts";
import type { CheckOptions, Diagnostic, ModuleResolver, ModuleSource, Program } from "./types.ts";

/**
 * Finds wrong method calls and misused records in source, and in the modules that it requires,
 * without running anything. A syntax error is a diagnostic too.
 */
export function check(source: Program, options: CheckOptions = {}): Diagnostic[] {
  checkNames("option", options, ["name", "resolveModule"]);
  const { name = DEFAULT_NAME, resolveModule } = options;
  if (typeof name !== "string") throw new TypeError("a program's name must be a string");
  if (resolveModule !== undefined && typeof resolveModule !== "function") {
    throw new TypeError("resolveModule must be a function");
  }
  const findings = checkFiles([fileOf({ name, source })], (from, request) => {
    const found = resolveModule && findModule(resolveModule, request, from.name);
    return found && !isBytecode(found.source) ? fileOf(found) : undefined;
  });
  return findings.map(toDiagnostic);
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
    // A VM does not ask for modules that are built in or registered, so a resolver may refuse them.
    return undefined;
  }
  return moduleSourceOf(answer, request);
}

function fileOf({ name, source }: ModuleSource): SourceFile {
  if (typeof source !== "string" && !(source instanceof Uint8Array)) {
    throw new TypeError("a program must be a string of source, or a Uint8Array");
  }
  return {
    key: name,
    name,
    read: () => (typeof source === "string" ? stringToBytes(source) : source),
  };
}

function isBytecode(program: Program): boolean {
  return program instanceof Uint8Array && looksLikeBytecode(program);
}
