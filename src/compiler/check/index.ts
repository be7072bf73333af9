// Checks files together with the modules that they require. See docs/checker.md.

import { looksLikeBytecode } from "../../decoder/index.ts";
import { type ByteString, toText } from "../byte-string.ts";
import { compileChunk, isStackOverflow } from "../compile.ts";
import { CompileError, FILE_START, printable, renderLine, type SourcePosition } from "../error.ts";
import { decodeSourceFile } from "../source-file.ts";
import { parse } from "./syntax/parse.ts";
import { Source } from "./syntax/source.ts";
import { checkModule, prepareModule } from "./check-module.ts";
import { isDeclarationFile } from "./declarations.ts";
import { getOrAdd } from "./maps.ts";
import { Module, Project, type Severity } from "./project.ts";
import { stringIn } from "./survey.ts";

export interface SourceFile {
  /** Files with the same key are one module. */
  readonly key: string;
  readonly name: string;
  /** The file as it was saved, or else why it cannot be read. */
  read(): Uint8Array | string;
}

/** Finds the module that a file requires, if that has source to follow. */
export type Resolve<File> = (from: File, request: string) => File | undefined;

export interface Finding extends SourcePosition {
  readonly file: string;
  readonly severity: Severity;
  readonly message: string;
  /** Undefined if the file has no text to show. */
  readonly lineText: ByteString | undefined;
}

/** A resolver can make up modules without end. */
const MAX_REQUIRED_MODULES = 10_000;
/** Minified source has all its diagnostics on one line. */
const MAX_SOURCE_LINE_BYTES = 1000;

/** The findings of each file in order of position, with required files after those that are given. */
export function checkFiles<File extends SourceFile>(
  files: readonly File[],
  resolve: Resolve<File>,
): Finding[] {
  const project = new Project();
  const units = new Map<string, Unit<File>>();
  const load = (file: File): Unit<File> => getOrAdd(units, file.key, () => new Unit(project, file));
  for (const file of files) load(file);
  // This goes on to the modules that it adds.
  for (const { file, module } of units.values()) {
    const answers = new Map<string, File | undefined>();
    for (const call of module?.survey.calls ?? []) {
      const request = stringIn(call.arguments[0]);
      if (request === undefined || module?.survey.builtinName(call.callee) !== "require") continue;
      if (units.size >= files.length + MAX_REQUIRED_MODULES) break;
      if (!answers.has(request)) answers.set(request, resolve(file, toText(request)));
      const found = answers.get(request);
      const required = found && load(found).module;
      if (required) module.requires.set(call, required);
    }
  }
  const all = [...units.values()];
  for (const unit of all.toReversed()) unit.run(prepareModule);
  for (const unit of all) unit.run(checkModule);
  return all.flatMap((unit) => unit.findings());
}

/** A finding as the API and `--json` give it. */
export function toDiagnostic({ file, line, column, severity, message, lineText = "" }: Finding) {
  const sourceLine = toText(lineText.slice(0, MAX_SOURCE_LINE_BYTES));
  return { file, line, column, severity, message, sourceLine };
}

export function renderFinding(finding: Finding): string {
  const { file, line, column, severity, message, lineText } = finding;
  const heading = printable(`${file}:${line}:${column}: ${severity}: ${message}`);
  return lineText === undefined ? heading : `${heading}\n${renderLine(lineText, finding)}`;
}

/** One file, and what has been found in it. */
class Unit<File extends SourceFile> {
  readonly file: File;
  /** Undefined if the file does not parse. */
  readonly module: Module | undefined;
  readonly #findings: Finding[] = [];
  #source: Source | undefined;

  constructor(project: Project, file: File) {
    this.file = file;
    const contents = file.read();
    if (typeof contents === "string" || looksLikeBytecode(contents)) {
      const problem =
        typeof contents === "string" ? contents : "the file is bytecode; check its source";
      this.#add(FILE_START, "error", problem);
      return;
    }
    try {
      const text = decodeSourceFile(contents);
      this.#source = new Source(text);
      const declares = isDeclarationFile(file.name);
      this.module = new Module(project, this.#source, parse(text, declares));
      if (declares) project.declarations.add(this.module);
      // The code generator has errors of its own.
      else compileChunk(text);
    } catch (error) {
      if (error instanceof CompileError) this.#add(error, "error", error.message);
      else this.#giveUp(error);
    }
  }

  run(pass: (module: Module) => void): void {
    const { module } = this;
    if (!module) return;
    module.budget.beginModule(module.source.text.length);
    try {
      pass(module);
    } catch (error) {
      this.#giveUp(error);
    }
    for (const { offset, severity, message } of module.faults.splice(0)) {
      this.#add(module.source.positionAt(offset), severity, message);
    }
  }

  findings(): Finding[] {
    return this.#findings.sort((a, b) => a.line - b.line || a.column - b.column);
  }

  /** The limits on nesting fit a default stack, but the caller may have used much of it already. */
  #giveUp(error: unknown): void {
    if (!isStackOverflow(error)) throw error;
    this.#add(FILE_START, "warning", "the file is nested too deeply to be checked in full");
  }

  #add({ line, column }: SourcePosition, severity: Severity, message: string): void {
    const lineText = this.#source?.lineText(line);
    this.#findings.push({ file: this.file.name, line, column, severity, message, lineText });
  }
}
