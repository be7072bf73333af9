// Every case of the dispatch loop goes back to one indirect jump, which takes longer than most cases do.
// WebAssembly allows a case neither a jump table of its own, nor a jump to an earlier case. So the
// commonest cases are put first, in an order in which they often run, and each tests for the forms that
// most often follow it and jumps straight to those. The meaning of the loop stays as it is written.

import binaryen from "assemblyscript/binaryen";
import { mapChildren } from "./thread-jumps.mjs";

const { Expression, BlockId, BreakId, CallId, GlobalGetId, LocalGetId, LocalSetId, LoopId } =
  binaryen;

const DISPATCH = "src/interp/interpreter/dispatch";

/**
 * A form, then those to test for after it, by counts of pairs over the benchmark. A test leads to the next
 * line for that form, and the jump table to its first; a form with two lines has two copies of its case.
 */
const CHAIN = `
  GetSharedUpvalue      Move
  GetGlobal             Move GetField
  TableLength           LoadNumber AddConstant JumpIfNotLess
  Jump                  JumpBack ForEachElement ForNumberLoop
  LoadConstant          Call Move NameCall
  GetImport             Move GetField Call
  JumpIf                ForEachElement Move
  LoadBoolean           ReturnOne LoadNumber GetField
  ForEachPrepareTable   ForEachElement
  SetPlainArrayItem     ForNumberLoop Move AddConstant
  MultiplyConstant      Add AddConstant
  SetPlainField         GetField ForNumberLoop GetCopiedUpvalue
  SetArrayItem          ForNumberLoop ForEachElement AddConstant
  JumpIfNotNumber       AddConstant GetCopiedUpvalue LoadNumber
  ForNumberLoop         GetArrayItem GetField LoadNumber GetCopiedUpvalue
  Type                  JumpIfNotString JumpIfString
  AddConstant           GetArrayItem JumpBack Multiply
  JumpBack              JumpIfNotLessEqual LoadNumber JumpIfNotLess GetCopiedUpvalue
  ForEachElement        GetArrayItem GetField GetPolymorphicField GetCopiedUpvalue
  GetPolymorphicField   JumpIfNotString JumpIfNot LoadNumber
  ReturnOne             ReturnAll JumpIfNot Call Move
  GetCopiedUpvalue      GetField Move SubtractConstant Call
  JumpIfNot             GetField Move
  Move                  Move Call NameCall LoadNumber
  LoadNumber            JumpIfNotLess JumpIfNotLessEqual ForNumberPrepare Call
  Move                  Call
  NameCall              Call
  SubtractConstant      Call GetArrayItem
  NameCallString        Call
  Call                  GetField
  JumpIfNotLess         GetField GetArrayItem
  GetField              GetField GetArrayItem Multiply Subtract Add
  GetArrayItem          GetArrayItem Add GetField Multiply
  Multiply              Add Subtract
  Add                   GetArrayItem
`;

export function chainCases(module) {
  const loop = find(binaryen.Function.getBody(module.getFunction(DISPATCH)), LoopId);
  const { head, cases } = readSwitch(loop);
  const lines = CHAIN.trim()
    .split("\n")
    .map((line) => line.trim().split(/ +/));
  const labelOf = (form, from) => {
    const position = lines.findIndex(([first], index) => first === form && index >= from);
    return position < 0 ? cases.get(form).label : `chain.${position}`;
  };

  const [readForm, ...tests] = head.children;
  for (const [form, { test }] of cases) test.name = labelOf(form, 0);
  // This changes nothing. But V8 would have paths that end in no instruction of their own share a jump.
  const { index: pc } = find(readForm, LocalGetId);
  const realign = () =>
    module.local.set(pc, module.i32.and(module.local.get(pc, binaryen.i32), module.i32.const(~2)));
  let chain = [readForm, ...tests];
  lines.forEach(([form, ...followers], position) => {
    const goOn = () =>
      module.block(null, [
        module.copyExpression(readForm),
        ...followers.map((follower) => {
          const condition = module.copyExpression(cases.get(follower).test.condition);
          return module.br(labelOf(follower, position + 1), condition);
        }),
        realign(),
        module.br(loop.name),
      ]);
    const { statements, next } = cases.get(form);
    const copy = module.block(null, [...statements.map(module.copyExpression), module.br(next)]);
    relabel(copy, `.${position}`);
    chain = [module.block(`chain.${position}`, chain), replaceJumps(copy, loop.name, goOn)];
  });
  head.children = chain;
}

/** AssemblyScript nests a block for each case. The innermost reads the form and tests it for each. */
function readSwitch(loop) {
  const blocks = [find(loop.body, BlockId, ({ name }) => name?.startsWith("break|"))];
  while (binaryen.getExpressionId(blocks[0].children[0]) === BlockId)
    blocks.unshift(Expression(blocks[0].children[0]));
  const [head] = blocks;
  const cases = new Map();
  for (const test of head.children.slice(1, -1).map((child) => Expression(child))) {
    const form = find(test.condition, GlobalGetId).name.split(".").at(-1);
    const { children, name } = blocks[blocks.findIndex((block) => block.name === test.name) + 1];
    cases.set(form, { test, label: test.name, statements: children.slice(1), next: name });
  }
  return { head, cases };
}

function find(reference, id, accepts = () => true) {
  let found;
  const visit = (child) => {
    if (binaryen.getExpressionId(child) === id && accepts(Expression(child)))
      found ??= Expression(child);
    if (!found) mapChildren(child, visit);
    return child;
  };
  visit(reference);
  return found;
}

/** No two labels of a function may have one name. */
function relabel(reference, suffix, inner = new Set()) {
  const id = binaryen.getExpressionId(reference);
  if (id === BlockId || id === LoopId || id === BreakId) {
    const node = Expression(reference);
    if (id !== BreakId && node.name) inner.add(node.name);
    if (inner.has(node.name)) node.name += suffix;
  }
  return mapChildren(reference, (child) => relabel(child, suffix, inner));
}

/** Leaves alone a jump after the call of a slow path, where little is to be gained. */
function replaceJumps(reference, label, replacement) {
  const id = binaryen.getExpressionId(reference);
  if (id === BreakId && Expression(reference).name === label) return replacement();
  let isAfterCall = false;
  return mapChildren(reference, (child) => {
    isAfterCall ||= id === BlockId && assignsResultOfCall(child);
    return isAfterCall ? child : replaceJumps(child, label, replacement);
  });
}

function assignsResultOfCall(reference) {
  if (binaryen.getExpressionId(reference) !== LocalSetId) return false;
  const { value } = Expression(reference);
  return binaryen.getExpressionId(value) === CallId && !Expression(value).target.includes("#");
}
