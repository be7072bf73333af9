// `vm.reload` and `vm.forget`. See "Reloading" in `docs/architecture.md`.

import { Tag, TaskState } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import { isBytes, looksLikeBytecode } from "../../decoder/index.ts";
import { Layout } from "../../generated/layout.ts";
import type { Calls } from "../calls/calls.ts";
import type { Ticker } from "../calls/ticker.ts";
import type { Environments, Scope } from "../environments.ts";
import { LuauError } from "../error.ts";
import { groupBy } from "../groups.ts";
import type { LoadedFile } from "../loading/files.ts";
import { checkProgramSize, compilingWithin } from "../loading/host-limits.ts";
import { asLoadError, checkProgram } from "../loading/host-programs.ts";
import type { Source } from "../loading/source.ts";
import type { Sources } from "../loading/sources.ts";
import type { Machine, SavedMachine } from "../machine.ts";
import type { Modules } from "../require/require.ts";
import type { Program, ReloadResult } from "../types.ts";
import { Instance, type Home } from "./instance.ts";
import { outlineOf } from "./outline.ts";
import { Report } from "./report.ts";
import { survey, type LiveClosure, type Survey } from "./survey.ts";
import { Update, type Reloading } from "./update.ts";
import { sourceFor } from "./versions.ts";

/** The parts of a VM that a reload works with. */
export interface Reloadable {
  readonly machine: Machine;
  readonly environments: Environments;
  readonly sources: Sources;
  readonly modules: Modules;
  readonly calls: Calls;
  readonly ticker: Ticker;
  readonly memoryBytes: number;
  save(): SavedMachine;
  restore(saved: SavedMachine): void;
}

/** An instance's home, and its environment's table of results if it is a module's. */
type Dwelling = Home & { readonly results?: Address };

/** It is all or nothing: whatever goes wrong, the VM's memory is put back as it was. */
export function reload(vm: Reloadable, name: string, program: Program | undefined): ReloadResult {
  const { calls, sources } = vm;
  if (program !== undefined) checkProgram(program);
  if (calls.isRunning) throw new Error("cannot reload while the VM is running a call");
  const file = sources.files.find(name);
  if (!file) throw refusal(name, "no module or script of that name is loaded");
  if (!file.source) throw refusal(name, "it was loaded as bytecode, and not as source", "bytecode");
  const text = program ?? vm.modules.fetch(file);
  if (text === undefined) throw refusal(name, "the resolver has no source for it");
  if (isBytes(text) && looksLikeBytecode(text))
    throw refusal(name, "the new version is bytecode, and not source", "bytecode");

  checkProgramSize(text, file.name, vm.memoryBytes);

  const { coverage } = vm.machine;
  const apply = (): ReloadResult => updateOrUndo(vm, file, text);
  return coverage ? coverage.standAside(apply, true) : apply();
}

function updateOrUndo(vm: Reloadable, file: LoadedFile, text: Program): ReloadResult {
  const { calls, sources } = vm;
  const saved = vm.save();
  try {
    const { hasMutableLibraries = false } = file.source!.levels;
    const source = sourceFor(text, { ...sources.levels, hasMutableLibraries });
    return calls.protect(() => updateAll(vm, file, source));
  } catch (error) {
    if (calls.anchors.link.owner) vm.restore(saved);
    throw asLoadError(error, file.name, text);
  }
}

/** Gives whether there was such a module. */
export function forget(
  { machine, environments, sources, modules, calls }: Reloadable,
  name: string,
): boolean {
  return calls.protect(() => {
    const file = sources.files.find(name);
    if (!file?.finding) return modules.unregister(name);
    for (const environment of environments.among(survey(machine, 0).tables))
      modules.loads.forget(file.finding.id, environments.modulesOf(environment));
    sources.files.filter((other) => other !== file);
    return true;
  });
}

function updateAll(vm: Reloadable, file: LoadedFile, source: Source): ReloadResult {
  const { machine, sources, modules } = vm;
  const { heap, stack } = machine;
  const { name, finding } = file;
  const report = new Report();
  const onProgress = vm.calls.limits && compilingWithin(vm.calls.limits, name);
  const reloading: Reloading = {
    machine,
    anchors: vm.calls.anchors,
    name,
    source,
    onProgress,
    isModule: finding !== undefined,
    report,
    load: (chunk, scope) => sources.loadFile(chunk, name, scope, finding),
    run: (closure) => runTopLevel(vm, closure),
  };

  // Running code leaves a survey out of date, so there is one for each instance.
  const done = new Set<Address>();
  for (let isLast = false; !isLast;) {
    const found = survey(machine, sources.chunkNameOf(name));
    const dwellings = finding ? modulesOf(vm, file, found) : scriptsOf(vm, file, found);
    const due = [...dwellings].filter(([key]) => !done.has(key));
    if (due.length === 0) break;
    const [key, home] = due[0]!;
    isLast = due.length === 1;
    done.add(key);
    stack.push(Tag.Table, key);
    const size = stack.size;
    const outline = (!file.isReloaded && home.closures[0]?.version) || outlineOf(file.source!);
    const instance = new Instance(machine, found, outline, home);
    for (const thread of instance.threads.keys()) {
      if (heap.get(Layout.Thread.taskState, thread) === TaskState.Loading)
        throw refusal(name, "it is still loading");
    }
    const result = new Update(reloading, found, instance).apply();
    if (result && home.results) modules.loads.keep(finding!.id, home.results, result);
    stack.truncate(size);
  }
  if (done.size === 0)
    throw refusal(name, finding ? "it has not loaded; require it again" : "nothing of it is left");
  sources.files.note({ ...file, source, isReloaded: true });
  return report.result;
}

/** One for each environment that has the module, by its table of results. */
function modulesOf(vm: Reloadable, { finding }: LoadedFile, found: Survey): Map<Address, Dwelling> {
  const { environments } = vm;
  const byResults = groupBy(found.closures, (closure) =>
    environments.modulesOf(scopeOf(vm, closure).environment),
  );
  const dwellings = new Map<Address, Dwelling>();
  for (const environment of environments.among(found.tables)) {
    const results = environments.modulesOf(environment);
    const closures = byResults.get(results) ?? [];
    const result = vm.modules.loads.resultOf(finding!.id, results);
    if (!result && !closures.some(({ proto }) => proto.isMain)) continue;
    const scope =
      closures.length > 0 ? commonScope(vm, closures) : environments.scopeIn(environment);
    dwellings.set(results, { scope, result, closures, results });
  }
  return dwellings;
}

/** One for each table of globals that the script has run with. */
function scriptsOf(vm: Reloadable, file: LoadedFile, found: Survey): Map<Address, Dwelling> {
  const { environments } = vm;
  const groups = groupBy(found.closures, (closure) => {
    const { globals, environment } = scopeOf(vm, closure);
    return closure.version.text.includes("setfenv") ? environment : globals;
  });
  const dwellings = new Map<Address, Dwelling>();
  for (const [key, closures] of groups)
    dwellings.set(key, { scope: commonScope(vm, closures), result: undefined, closures });
  if (groups.size === 0 && file.isShared) {
    const scope = environments.scopeIn(environments.shared);
    dwellings.set(environments.shared, { scope, result: undefined, closures: [] });
  }
  return dwellings;
}

function scopeOf(
  { machine: { heap }, environments }: Reloadable,
  { body, proto }: LiveClosure,
): Scope {
  const environment = heap.get(Layout.Proto.home, proto.address) || environments.shared;
  return { globals: heap.get(Layout.Closure.environment, body), environment };
}

/** `setfenv` may have given some of the closures other globals. */
function commonScope(vm: Reloadable, closures: readonly LiveClosure[]): Scope {
  const latest = closures.filter(({ proto }) => proto.load === closures[0]!.proto.load);
  const groups = [...groupBy(latest, (closure) => scopeOf(vm, closure).globals).values()];
  return scopeOf(vm, groups.reduce((most, own) => (own.length > most.length ? own : most))[0]!);
}

function runTopLevel({ machine, calls, ticker }: Reloadable, closure: Address): void {
  const callee = calls.hold(Tag.Function, closure);
  try {
    const thread = ticker.spawn(callee, [], undefined, true);
    machine.stack.push(Tag.Thread, thread.address);
    thread.release();
  } finally {
    callee.release();
  }
}

function refusal(
  name: string,
  reason: string,
  kind: "runtime" | "bytecode" = "runtime",
): LuauError {
  return new LuauError(kind, `cannot reload "${name}": ${reason}`, { file: name });
}
