import { type Chunk, Op, type Proto, ProtoFlag, TypesVersion } from "../../decoder/index.ts";
import { isNative } from "../analysis/survey.ts";
import { TypeHinter } from "../analysis/type-hints.ts";
import { link, type LinkedCode } from "../bytecode/link.ts";
import { StringTable } from "../bytecode/string-table.ts";
import { countOperand } from "../bytecode/words.ts";
import type { FunctionExpression, Node } from "../syntax/tree.ts";
import { forEachChild } from "../syntax/walk.ts";
import { type Analysis, Builder, type Unit } from "./builder.ts";
import { ExpansionAllowance } from "./expansion-allowance.ts";
import { emitExportReturn, hasExports, newExportTable, planExportTable } from "./exports.ts";
import { summarizeForInlining } from "./inline.ts";
import { emitStatements } from "./statements.ts";

/** The last version before upstream's experimental ones, which add nothing that we use. */
const BYTECODE_VERSION = 9;

export function generateChunk(analysis: Analysis): Chunk {
  const unit: Unit = {
    ...analysis,
    strings: new StringTable(),
    compiled: new Map(),
    sharedVariables: new Set(),
    exportTable: newExportTable(),
    allowance: new ExpansionAllowance(analysis.source.text.length),
  };
  const hinter = new TypeHinter(unit.settings.vectorType);
  const protos = unit.survey.functions.map((node, index) => {
    const builder = new Builder(unit);
    const flags = emitFunction(builder, node);
    const { upvalues } = builder.frame;
    const inlining = summarizeForInlining(builder, node);
    unit.compiled.set(node, { proto: index, upvalues, inlining });
    return assembleProto(builder, node, flags, hinter.parameterHints(node));
  });
  return {
    version: BYTECODE_VERSION,
    typesVersion: TypesVersion.UserdataNames,
    strings: unit.strings.strings,
    protos,
    main: protos.length - 1,
  };
}

/** Returns the proto's flags. */
function emitFunction(builder: Builder, node: FunctionExpression): number {
  const { code, frame, settings } = builder;
  const isMain = node.depth === 0;
  if (isMain) planExportTable(builder);

  builder.at(node);
  frame.reserve(node.parameters.length, node);
  if (node.isVararg) code.emit(Op.PrepareVarargs, node.parameters.length);
  node.parameters.forEach((parameter, register) => frame.declare(parameter, register));

  const reachesEnd = emitStatements(builder, node.body);
  const returnsExports = isMain && reachesEnd && hasExports(builder, node.body);
  code.position = node.body.end;
  if (returnsExports) {
    emitExportReturn(builder, node);
  } else if (reachesEnd) {
    frame.emitClose(0);
    code.emit(Op.Return, 0, countOperand(0));
  }
  frame.forget(0);
  if (settings.debugLevel >= 2) captureFoldedUpvalues(builder, node);

  if (!isMain) return isNative(node) ? ProtoFlag.NativeFunction : 0;
  return mainFlags(builder) | (returnsExports ? ProtoFlag.UsesExport : 0);
}

function mainFlags({ settings, unit, hasLoops }: Builder): number {
  // The top level runs once, so without a loop there is nothing in it worth compiling.
  const cold = hasLoops ? 0 : ProtoFlag.NativeCold;
  if (settings.isNativeModule) return cold | ProtoFlag.NativeModule;
  return cold | (unit.survey.hasNativeFunction ? ProtoFlag.NativeFunction : 0);
}

/** A debugger should see the outer variables that a function names, even if they were folded. */
function captureFoldedUpvalues(
  { facts, frame }: Builder,
  { body, depth }: FunctionExpression,
): void {
  forEachChild(body, function visit(node: Node): void {
    if (node.kind === "local" && node.variable.functionDepth < depth && facts.isConstant(node)) {
      frame.upvalueOf(node.variable);
    }
    if (node.kind !== "function") forEachChild(node, visit);
  });
}

function assembleProto(
  builder: Builder,
  node: FunctionExpression,
  flags: number,
  parameterHints: number[] | undefined,
): Proto {
  const { frame, settings } = builder;
  const { source, strings } = builder.unit;
  const tooFar = (position: number): Error => builder.tooMuch("jump distance", position);
  const code = link(builder.code, settings.optimizationLevel >= 1, tooFar);
  const hasLines = settings.debugLevel >= 1;
  return {
    registerCount: frame.size,
    parameterCount: node.parameters.length,
    upvalueCount: frame.upvalues.length,
    isVararg: node.isVararg,
    flags,
    code: new Uint32Array(code.words),
    constants: builder.constants.constants,
    children: [...builder.children.keys()],
    lineDefined: source.lineAt(node.start),
    name: hasLines && node.name !== undefined ? strings.intern(node.name) : undefined,
    lines: hasLines ? new Int32Array(code.positions.map((at) => source.lineAt(at))) : undefined,
    types: parameterHints && { parameters: parameterHints, upvalues: [], locals: [] },
    debug: settings.debugLevel >= 2 ? debugNames(builder, code) : undefined,
  };
}

function debugNames(
  { frame, unit: { strings } }: Builder,
  { relocate }: LinkedCode,
): Proto["debug"] {
  if (frame.finished.length === 0 && frame.upvalues.length === 0) return undefined;
  return {
    locals: frame.finished.map(({ variable, register, startPc, endPc }) => ({
      name: strings.intern(variable.name),
      register,
      startPc: relocate(startPc),
      endPc: relocate(endPc),
    })),
    upvalues: frame.upvalues.map(({ name }) => strings.intern(name)),
  };
}
