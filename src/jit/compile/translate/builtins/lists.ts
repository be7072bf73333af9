// The builtins that take or give a list of values.

import { BuiltinId } from "../../../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { MAX_BUILTIN_VALUES, MAX_STACK_SLOTS } from "../../../../abi/limits.ts";
import { Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import { Alias } from "../../ir/memory.ts";
import type { Builder } from "../builder/builder.ts";
import { countWanted, type Wanted } from "../builder/scope.ts";
import { knownTag, numberConstant, type Value } from "../builder/values.ts";
import { countVarargs, loadOrNil, pickSlot, readVararg } from "../calls/varargs.ts";
import { elementAddress, expectPosition, tableLength } from "../objects/elements.ts";
import { fieldOf } from "../objects/objects.ts";
import type { CallSite, InlineForms } from "./form.ts";

/** A site that is left with more results than this makes the ordinary call. */
const MAX_RESULTS = 8;

/** Checks that a site which takes all of `count` values gets as many as it expects. Gives how many to make. */
function expectCount(b: Builder, count: Node, wanted: Wanted): number {
  if (typeof wanted === "object") b.check(b.op("i32.eq", count, wanted.exactly));
  return countWanted(wanted)!;
}

function expectHash(b: Builder, selector: Value): void {
  const { node } = b.expectObject(selector, Tag.String);
  const first = b.load({ alias: Alias.constant, offset: SIZE_OF.LuauString, width: "u8" }, node);
  b.check(b.op("i32.eq", first, "#".charCodeAt(0)));
}

/** As a fast call, `select` has only its selector, and gives one of the running function's varargs. */
function selectVararg(b: Builder, selector: Value): Value {
  if (knownTag(selector) === Tag.String) return (expectHash(b, selector), countVarargs(b));
  return readVararg(b, expectPosition(b, b.i32(MAX_STACK_SLOTS), selector)[0]);
}

function select(b: Builder, args: readonly Value[], { wanted, first }: CallSite): Value[] {
  const selector = args[0]!;
  if (first === undefined) return [selectVararg(b, selector)];
  const count = args.length - 1;
  if (knownTag(selector) === Tag.String) {
    expectHash(b, selector);
    expectCount(b, b.i32(1), wanted);
    return [numberConstant(b, count)];
  }
  const fromEnd = selector.kind === "whole" && selector.max < 0 && selector.min >= -count;
  const skipped = fromEnd
    ? b.op("i32.add", b.op("i32.wrap", selector.node), count)
    : expectPosition(b, b.i32(count + 1), selector)[0];
  const length = expectCount(b, b.op("i32.sub", count, skipped), wanted);
  return Array.from({ length }, (_, index) =>
    pickSlot(b, first + 1, count, b.op("i32.add", skipped, index)),
  );
}

function unpack(b: Builder, [target, from, to]: readonly Value[], { wanted }: CallSite): Value[] {
  const table = b.expectObject(target!, Tag.Table);
  const size = fieldOf(b, Layout.Table.arraySize, table);
  const bound = (value: Value, min: number): Node =>
    b.op(
      "i32.wrap",
      b.expectRange(b.expectWhole(value), { min, max: MAX_BUILTIN_VALUES - 1 }).node,
    );
  const skipped = b.op("i32.sub", from ? bound(from, 1) : b.i32(1), 1);
  const last = bound(to ?? tableLength(b, table), 0);
  const anchor = b.check(b.all(b.op("i32.le_u", skipped, last), b.op("i32.le_u", last, size)));
  const count = b.op("i32.sub", last, skipped);
  const start = elementAddress(b, table, skipped);
  return Array.from({ length: expectCount(b, count, wanted) }, (_, index) =>
    loadOrNil(b, Alias.element, start, count, b.i32(index), anchor),
  );
}

const adapts = (_: number, resultCount: number): boolean => resultCount <= MAX_RESULTS;

export const LIST_FORMS: InlineForms = {
  [BuiltinId.SelectVararg]: { minArguments: 1, maxArguments: Infinity, adapts, translate: select },
  [BuiltinId.TableUnpack]: { minArguments: 1, maxArguments: 3, adapts, translate: unpack },
};
