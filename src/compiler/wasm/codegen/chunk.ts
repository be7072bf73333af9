import { Op, ProtoFlag } from "../../../abi/op";
import { isNative, survey } from "../analysis/survey";
import { forgetAliasHints, parameterHints } from "../analysis/type-hints";
import { link } from "../bytecode/link";
import { finishOutput, output, resetOutput, stringIndexOf, writeList } from "../bytecode/output";
import { countOperand } from "../bytecode/words";
import { Kind } from "../kinds";
import { settings } from "../settings";
import { lineAt } from "../source";
import { List, NONE } from "../support/list";
import { Node } from "../syntax/span";
import { FunctionExpression, LocalReference } from "../syntax/tree";
import { forEachChild } from "../syntax/walk";
import { beginFunction, builder, code, constants, frame, resetBuilder } from "./builder";
import { resetAllowance } from "./expansion-allowance";
import { emitExportReturn, hasExports, planExportTable, resetExports } from "./exports";
import { summarizeForInlining } from "./inline";
import { emitStatements } from "./statements";

export function generateChunk(): usize {
  resetOutput();
  resetBuilder();
  resetExports();
  resetAllowance();
  forgetAliasHints();
  const functions = survey.functions;
  output.push(functions.length);
  for (let proto = 0; proto < functions.length; proto++) {
    const node = functions.at(proto);
    beginFunction(proto);
    const flags = emitFunction(node);
    node.inlining = summarizeForInlining(node);
    node.upvalues = frame.upvalues;
    node.proto = proto;
    writeProto(node, flags);
  }
  return finishOutput();
}

/** Returns the proto's flags. */
function emitFunction(node: FunctionExpression): i32 {
  const isMain = node.depth == 0;
  if (isMain) planExportTable();

  code.at(node);
  frame.reserve(node.parameters.length, node);
  if (node.isVararg) code.emit(Op.PrepareVarargs, node.parameters.length);
  frame.bindAll(node.parameters, 0);

  const reachesEnd = emitStatements(node.body);
  const returnsExports = isMain && reachesEnd && hasExports(node.body);
  code.position = node.body.end;
  if (returnsExports) {
    emitExportReturn(node);
  } else if (reachesEnd) {
    frame.emitClose(0);
    code.emit(Op.Return, 0, countOperand(0));
  }
  frame.forget(0);
  if (settings.debugLevel >= 2) captureFoldedUpvalues(node.body);

  if (!isMain) return isNative(node) ? ProtoFlag.NativeFunction : 0;
  return mainFlags() | (returnsExports ? ProtoFlag.UsesExport : 0);
}

function mainFlags(): i32 {
  // The top level runs once, so without a loop there is nothing in it worth compiling.
  const cold = builder.hasLoops ? 0 : ProtoFlag.NativeCold;
  if (settings.isNativeModule) return cold | ProtoFlag.NativeModule;
  return cold | (survey.hasNativeFunction ? ProtoFlag.NativeFunction : 0);
}

/** A debugger should see the outer variables that a function names, even if they were folded. */
function captureFoldedUpvalues(node: Node): void {
  if (node.kind == Kind.Local) {
    const reference = node as LocalReference;
    const isOuter = reference.variable.functionDepth < survey.functions.at(builder.proto).depth;
    if (isOuter && reference.value) frame.upvalueOf(reference.variable);
  } else if (node.kind != Kind.Function) {
    forEachChild(node, captureFoldedUpvalues);
  }
}

function writeProto(node: FunctionExpression, flags: i32): void {
  const newPcs = link(code, settings.optimizationLevel >= 1);
  const hasLines = settings.debugLevel >= 1;
  output.push(frame.size);
  output.push(node.parameters.length);
  output.push(frame.upvalues.length);
  output.push(i32(node.isVararg));
  output.push(flags);
  output.push(lineAt(node.start));
  output.push(hasLines && node.name ? stringIndexOf(node.name!) : NONE);
  writeList(code.words);

  const lines = code.positions;
  if (!hasLines) lines.length = 0;
  for (let pc = 0; pc < lines.length; pc++) lines.set(pc, lineAt(lines.at(pc)));
  writeList(lines);

  output.push(constants.count);
  output.pushAll(constants.words);
  writeList(builder.children);
  writeList(parameterHints(node));
  writeNames(newPcs);
}

function writeNames(newPcs: List<i32> | null): void {
  output.push(frame.finished.length);
  for (let index = 0; index < frame.finished.length; index++) {
    const local = frame.finished.at(index);
    output.push(stringIndexOf(local.variable.name));
    output.push(local.register);
    output.push(relocate(local.startPc, newPcs));
    output.push(relocate(local.endPc, newPcs));
  }
  const count = settings.debugLevel >= 2 ? frame.upvalues.length : 0;
  output.push(count);
  for (let index = 0; index < count; index++) {
    output.push(stringIndexOf(frame.upvalues.at(index).name));
  }
}

function relocate(pc: i32, newPcs: List<i32> | null): i32 {
  return newPcs ? newPcs.at(min(pc, newPcs.length - 1)) : pc;
}
