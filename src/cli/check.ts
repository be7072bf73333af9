import { checkFiles, type ModuleSource } from "../index.ts";
import { fileModules, scriptFile } from "../node/index.ts";
import { ExitCode, InputError } from "./errors.ts";
import { expandFolder, readInput, STANDARD_STREAM, STDIN_NAME } from "./input.ts";
import { type Output, OutputError } from "./output.ts";

export function checkCommand(paths: readonly string[], asJson: boolean, output: Output): ExitCode {
  const resolveModule = fileModules({ root: ".", unconfined: true });
  const reports = checkFiles(paths.flatMap(filesAt), { resolveModule });
  try {
    const diagnostics = reports.map((report) => ({ ...report, text: undefined }));
    if (asJson) output.print(JSON.stringify(diagnostics), "\n");
    else for (const { text } of reports) output.print(text, "\n");
    output.flush();
  } catch (error) {
    // The verdict stands, however little of it was read.
    if (!(error instanceof OutputError && error.isClosedPipe)) throw error;
  }
  const hasError = reports.some(({ severity }) => severity === "error");
  return hasError ? ExitCode.Failure : ExitCode.Success;
}

/** What cannot be read is reported with the rest, when its source is asked for. */
function filesAt(path: string): ModuleSource[] {
  try {
    return expandFolder(path).map((file) => fileAt(file, () => readInput(file).source));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [
      fileAt(path, () => {
        throw error;
      }),
    ];
  }
}

function fileAt(path: string, read: () => Uint8Array): ModuleSource {
  const { name, id } = path === STANDARD_STREAM ? { name: STDIN_NAME, id: path } : scriptFile(path);
  return {
    name,
    id,
    get source(): Uint8Array {
      return read();
    },
  };
}
