// Runs what a client has typed, as if it stood where a frame is. The variables that it names are passed in, and
// those that it has changed are copied back.

import { HostOperation, Tag } from "../abi/tags.ts";
import type { Address } from "../bridge/core.ts";
import { Layout } from "../generated/layout.ts";
import { attempt } from "../jit/attempt.ts";
import type { Debuggee } from "./debuggee.ts";
import { messageOf, Refusal } from "./fields.ts";
import { EXPORTS, type Activation, type Variable } from "./scopes.ts";
import type { Tools } from "./tools.ts";
import { isIdentifier, isSame, objectValue, placeValue, readValue, type Value } from "./values.ts";

/** Where code is to run: in a frame, or else with just the VM's globals. */
export interface Context {
  readonly debuggee: Debuggee;
  readonly activation?: Activation | undefined;
}

/** @throws {Refusal} unless the text is a list of expressions. */
export function checkExpression(tools: Tools, text: string): void {
  checkSyntax(tools, `return ${text}`);
}

/** For expressions, or else statements. @throws {Refusal} */
export function execute(context: Context, text: string): Value[] {
  const { tools } = context.debuggee;
  try {
    checkExpression(tools, text);
  } catch (error) {
    const isStatement = attempt(() => (checkSyntax(tools, text), true));
    if (!isStatement) throw error;
    return run(context, text);
  }
  return evaluateChecked(context, text);
}

/** The first value of an expression. @throws {Refusal} */
export function evaluate(context: Context, text: string): Value {
  checkExpression(context.debuggee.tools, text);
  return (
    evaluateChecked(context, text)[0] ?? objectValue(context.debuggee.machine.heap, Tag.Nil, 0)
  );
}

/** For text that has passed `checkExpression`. */
export function evaluateChecked(context: Context, text: string): Value[] {
  return run(context, `return ${text}`);
}

function checkSyntax(tools: Tools, source: string): void {
  try {
    tools.compile(new TextEncoder().encode(source), {});
  } catch (error) {
    throw new Refusal(messageOf(error));
  }
}

function run({ debuggee, activation }: Context, body: string): Value[] {
  const { heap } = debuggee.machine;
  const variables = activation ? namedIn(body, activation) : [];
  const list = [...variables.map(({ name }) => name), "..."].join(", ");
  const source = `return (function(${list}) return (function(...) return ${list} end)((function(...) ${body}\nend)(...)) end)(...)`;
  const globals = activation?.globals ?? debuggee.runtime.environments.shared;
  const home = activation ? heap.get(Layout.Proto.home, activation.frame.code) : 0;
  const main = objectValue(heap, Tag.Function, debuggee.load(source, globals, home));
  const passed = [...variables, ...(body.includes("...") ? (activation?.varargs ?? []) : [])];
  const before = debuggee.look(() => passed.map((variable) => variable.read()));
  const results = debuggee.perform(HostOperation.Call, [main, ...before]);
  // The code may have resumed the frame's own thread.
  if (activation?.isCurrent) {
    variables.forEach((variable, index) => {
      if (!isSame(before[index]!, results[index]!)) variable.write(results[index]!);
    });
  }
  return results.slice(variables.length);
}

/** It does no harm to take one whose name is only in a string, or is a field's. */
function namedIn(body: string, activation: Activation): Variable[] {
  const { debuggee } = activation;
  const all = [...activation.upvalues, ...activation.locals];
  const byName = new Map(all.map((variable) => [variable.name, variable]));
  const exports = byName.get(EXPORTS)?.read();
  return [...new Set(body.match(/\w+/g))].filter(isIdentifier).flatMap((name) => {
    if (byName.has(name)) return byName.get(name)!;
    return (exports?.tag === Tag.Table && exported(debuggee, exports.object, name)) || [];
  });
}

function exported(debuggee: Debuggee, table: Address, name: string): Variable | undefined {
  const { machine } = debuggee;
  const read = (): Value =>
    debuggee.look(() => readValue(machine.heap, machine.field(table, name)));
  const write = (value: Value): void =>
    debuggee.look(() => {
      machine.core.rawSetField(table, machine.heap.intern(name), placeValue(machine.heap, value));
    });
  return read().tag === Tag.Nil ? undefined : { name, read, write };
}
