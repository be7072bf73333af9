import type { SourceFile } from "../compiler/check/index.ts";
import { nodeFileSystem } from "../node/file-system.ts";
import { joinBytes } from "../vm/bytes.ts";
import { ResolutionError } from "../vm/require/file-system.ts";
import { join, normalize } from "../vm/require/paths.ts";
import { resolveModule } from "../vm/require/resolve.ts";
import { STDIN_LABEL } from "../vm/loading/sources.ts";
import { ExitCode, InputError } from "./errors.ts";
import { expandFolder, locateFile, readInput, STANDARD_STREAM } from "./input.ts";
import { type Output, OutputError } from "./output.ts";

export type Checker = typeof import("../compiler/check/index.ts");

interface File extends SourceFile {
  /** See `vm/loading/chunk-name.ts`. */
  readonly label: string;
}

export function checkCommand(
  { checkFiles, renderFinding, toDiagnostic }: Checker,
  paths: readonly string[],
  asJson: boolean,
  output: Output,
): ExitCode {
  const findings = checkFiles(paths.flatMap(filesAt), findRequired);
  try {
    if (asJson) output.write(joinBytes(JSON.stringify(findings.map(toDiagnostic)), "\n"));
    else for (const finding of findings) output.write(joinBytes(renderFinding(finding), "\n"));
    output.flush();
  } catch (error) {
    // The verdict stands, however little of it was read.
    if (!(error instanceof OutputError && error.isClosedPipe)) throw error;
  }
  const hasError = findings.some(({ severity }) => severity === "error");
  return hasError ? ExitCode.Failure : ExitCode.Success;
}

function filesAt(path: string): File[] {
  try {
    return expandFolder(path).map(fileAt);
  } catch (error) {
    return [{ ...fileAt(path), read: () => messageOf(error) }];
  }
}

function fileAt(path: string): File {
  const isStream = path === STANDARD_STREAM;
  const label = isStream ? STDIN_LABEL : `@${normalize(locateFile(path))}`;
  const name = label.slice(1);
  const key = isStream ? label : join(nodeFileSystem.workingDirectory(), name);
  return { key, name, label, read: () => readSource(path) };
}

function readSource(path: string): Uint8Array | string {
  try {
    return readInput(path).bytes;
  } catch (error) {
    return messageOf(error);
  }
}

function messageOf(error: unknown): string {
  if (error instanceof InputError) return error.message;
  throw error;
}

function findRequired(from: File, request: string): File | undefined {
  try {
    const found = resolveModule(nodeFileSystem, from.label, request);
    return found && fileAt(found.path);
  } catch (error) {
    // The script may be meant for a host that provides the module.
    if (error instanceof ResolutionError) return undefined;
    throw error;
  }
}
