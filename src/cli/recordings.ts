// `--profile` and `--coverage`.

import { appendFileSync, writeFileSync } from "node:fs";
import { scriptFile } from "../node/index.ts";
import { describeSystemError, InputError } from "./errors.ts";
import { isSameFile, STDIN_NAME } from "./input.ts";
import { DEFAULT_COVERAGE_FILE, DEFAULT_PROFILE_FILE } from "./options.ts";
import type { Session } from "./session.ts";

/** Code that was typed in, or that the command or its host has run without a name. */
const NO_FILES = [STDIN_NAME, "script"];

/** Writes its file, once the scripts are over. */
export type Recording = () => void;

/** @throws {InputError} if a file cannot be written, which should not come out only at the end. */
export function startRecordings(session: Session, scripts: readonly string[]): Recording[] {
  const { vm, options, output } = session;
  const recordings: Recording[] = [];
  if (options.profile) {
    const write = prepareFile(options.profileOutput ?? DEFAULT_PROFILE_FILE, scripts);
    vm.startProfiling({ samplesPerSecond: options.profileRate });
    recordings.push(() => write(JSON.stringify(vm.stopProfiling())));
  }
  if (options.coverage) {
    const write = prepareFile(options.coverageOutput ?? DEFAULT_COVERAGE_FILE, scripts);
    vm.startCoverage({ filter: (name) => !NO_FILES.includes(name) });
    recordings.push(() => {
      const { lcov, skipped } = vm.readCoverage();
      write(lcov);
      for (const name of skipped) output.report(`${name} has no coverage: that takes its source\n`);
    });
  }
  return recordings;
}

function prepareFile(path: string, scripts: readonly string[]): (text: string) => void {
  function writing(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw new InputError(`Error writing ${path}: ${describeSystemError(error)}`);
    }
  }
  writing(() => {
    // With the name left out, the script would be taken for it.
    const isScript = scripts.some((script) => isSameFile(scriptFile(script).name, path));
    if (isScript || /\.(luau?|luauc)$/.test(path)) throw new Error("that is a script's name");
    appendFileSync(path, "");
  });
  return (text) => writing(() => writeFileSync(path, text));
}
