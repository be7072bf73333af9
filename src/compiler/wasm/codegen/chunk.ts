import { ImageField } from "../../../abi/bytecode";
import { Op, ProtoFlag } from "../../../abi/op";
import { isNative, survey } from "../analysis/survey";
import { forgetAliasHints, parameterHints } from "../analysis/type-hints";
import { link } from "../bytecode/link";
import { finishImage, image, resetImage, stringIndexOf, writeList } from "../bytecode/image";
import { countOperand } from "../bytecode/words";
import { Kind } from "../kinds";
import { notes } from "../notes";
import { patch, patchBody } from "../patch";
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
  resetImage();
  resetBuilder();
  resetExports();
  resetAllowance();
  forgetAliasHints();
  const functions = survey.functions;
  image.push(functions.length);
  for (let proto = 0; proto < functions.length; proto++) {
    const node = functions.at(proto);
    beginFunction(proto);
    const flags = emitFunction(node);
    node.inlining = summarizeForInlining(node);
    node.upvalues = frame.upvalues;
    node.proto = proto;
    writeProto(node, flags);
    if (node.depth > 0) continue;
    image.set(ImageField.Main, proto);
    image.set(ImageField.MainFlags, flags);
  }
  return finishImage();
}

/** Returns the proto's flags. */
function emitFunction(node: FunctionExpression): i32 {
  const isMain = node.depth == 0;
  const isPatch = isMain && patch != null;
  if (isMain && !isPatch) planExportTable();

  code.at(node);
  frame.reserve(node.parameters.length, node);
  if (node.isVararg) code.emit(Op.PrepareVarargs, node.parameters.length);
  frame.bindAll(node.parameters, 0);

  const reachesEnd = emitStatements(isPatch ? patchBody() : node.body);
  const returnsExports = isMain && !isPatch && reachesEnd && hasExports(node.body);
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
  const start = image.length;
  image.push(0);
  image.push(frame.size);
  image.push(node.parameters.length);
  image.push(frame.upvalues.length);
  image.push(i32(node.isVararg));
  image.push(flags);
  image.push(lineAt(node.start));
  image.push(hasLines && node.name ? stringIndexOf(node.name!) : NONE);
  image.push(constants.count);
  image.push(builder.children.length);
  writeList(code.words);

  const lines = code.positions;
  if (!hasLines) lines.length = 0;
  for (let pc = 0; pc < lines.length; pc++) lines.set(pc, lineAt(lines.at(pc)));
  writeList(lines);

  image.pushAll(constants.words);
  image.pushAll(builder.children);
  writeList(parameterHints(node));
  writeNames(newPcs);
  if (notes) relocateNotes(newPcs);
  image.set(start, image.length - start);
}

function writeNames(newPcs: List<i32> | null): void {
  image.push(frame.finished.length);
  for (let index = 0; index < frame.finished.length; index++) {
    const local = frame.finished.at(index);
    image.push(stringIndexOf(local.variable.name));
    image.push(local.register);
    image.push(relocate(local.startPc, newPcs));
    image.push(relocate(local.endPc, newPcs));
  }
  const count = settings.debugLevel >= 2 ? frame.upvalues.length : 0;
  image.push(count);
  for (let index = 0; index < count; index++) {
    image.push(stringIndexOf(frame.upvalues.at(index).name));
  }
}

function relocateNotes(newPcs: List<i32> | null): void {
  const locals = notes!.at(builder.proto).locals;
  for (let index = 0; index < locals.length; index++) {
    const local = locals.at(index);
    local.startPc = relocate(local.startPc, newPcs);
    local.endPc = relocate(local.endPc, newPcs);
  }
  const stretches = notes!.at(builder.proto).stretches;
  for (let index = 0; index < stretches.length; index++) {
    const stretch = stretches.at(index);
    stretch.startPc = relocate(stretch.startPc, newPcs);
    stretch.endPc = relocate(stretch.endPc, newPcs);
  }
}

function relocate(pc: i32, newPcs: List<i32> | null): i32 {
  return newPcs ? newPcs.at(min(pc, newPcs.length - 1)) : pc;
}
