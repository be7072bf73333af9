// The module's exports. A compilation is `begin`, `parse`, any of the setters, and `generate`. An error
// leaves by a JavaScript exception at any point, so `begin` and each pass start from nothing.

import { assumeAssignments } from "./analysis/assume-assignments";
import { resetBuiltins } from "./analysis/builtins";
import { resetFacts } from "./analysis/facts";
import { findCommutable } from "./analysis/find-commutable";
import { foldConstants } from "./analysis/fold-constants";
import { dropFoldedCounters, placeCounters } from "./analysis/place-counters";
import { predictTableSizes } from "./analysis/predict-table-sizes";
import { survey, surveyProgram } from "./analysis/survey";
import { generateChunk } from "./codegen/chunk";
import { resetNotes } from "./notes";
import { resetPatch } from "./patch";
import { resetSettings, settings } from "./settings";
import { reserveSource } from "./source";
import { resetArena } from "./support/arena";
import { resetTexts, Text, textOf } from "./support/text";
import { FunctionExpression } from "./syntax/tree";

export { listCounters } from "./analysis/place-counters";
export { takeNotes } from "./notes";
export {
  addAssignment,
  addCallWith,
  addRecord,
  addStatement,
  addTarget,
  addValue,
  beginPatch,
  indexNode,
  nameNode,
  numberNode,
  variableNode,
} from "./patch";
export { allocate } from "./support/arena";
export { intern } from "./support/text";
export { parse } from "./syntax/parse-functions";
export { spellingOf } from "./syntax/token";

/** Forgets the last program, and returns where the host is to put the source of the next. */
export function begin(sourceLength: i32, hashSeed: u32): usize {
  resetArena();
  const source = reserveSource(sourceLength);
  resetTexts(hashSeed);
  resetSettings();
  resetNotes();
  resetPatch();
  return source;
}

export function setVectorConstructor(library: Text | null, name: Text): void {
  settings.vectorLibrary = library;
  settings.vectorConstructor = name;
}

export function setVectorType(name: Text): void {
  settings.vectorType = name;
}

export function addMutableGlobal(name: Text): void {
  name.isMutableGlobal = true;
}

export function setDebuggable(): void {
  settings.isDebuggable = true;
}

/** Returns the address of the program's image. */
export function generate(
  main: FunctionExpression,
  optimizationLevel: i32,
  debugLevel: i32,
  coverageLevel: i32,
  isNativeModule: bool,
  hasMutableLibraries: bool,
  hasCounters: bool,
): usize {
  surveyProgram(main);
  settings.optimizationLevel = survey.hasNativeFunction ? 2 : optimizationLevel;
  if (settings.isDebuggable) {
    settings.optimizationLevel = min(settings.optimizationLevel, 1);
    assumeAssignments(main);
  }
  settings.debugLevel = debugLevel;
  settings.coverageLevel = coverageLevel;
  settings.isNativeModule = isNativeModule;
  settings.hasMutableLibraries = hasMutableLibraries;
  addMutableGlobal(textOf("_G"));
  resetBuiltins();
  resetFacts();

  if (settings.optimizationLevel >= 1) {
    foldConstants(main.body);
    predictTableSizes(main.body);
  }
  if (settings.optimizationLevel >= 2) findCommutable(main.body);
  if (hasCounters) placeCounters(main);
  const image = generateChunk();
  if (hasCounters) dropFoldedCounters(main);
  return image;
}
