import { BuiltinId } from "../../../../decoder/index.ts";
import { Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import type { Operator } from "../../ir/operators.ts";
import type { Builder } from "../builder/builder.ts";
import { boolean, integer, number, type Value } from "../builder/values.ts";
import { form, type InlineForm, type InlineForms } from "./form.ts";

const INTEGER_BITS = 64;

function ofIntegers(
  min: number,
  max: number,
  compute: (b: Builder, ...integers: Node[]) => Value,
): InlineForm {
  return form(min, max, (b, ...args) =>
    compute(b, ...args.map((arg) => b.expectScalar(arg, Tag.Integer))),
  );
}

function operation(operator: Operator, min: number, max = min): InlineForm {
  return ofIntegers(min, max, (b, ...integers) =>
    integer(
      max === 1
        ? b.op(operator, integers[0]!)
        : integers.reduce((left, right) => b.op(operator, left, right)),
    ),
  );
}

function comparison(operator: Operator, isReversed = false): InlineForm {
  return ofIntegers(2, 2, (b, left, right) =>
    boolean(isReversed ? b.op(operator, right, left) : b.op(operator, left, right)),
  );
}

function shift(operator: Operator): InlineForm {
  return ofIntegers(
    2,
    2,
    (b, value, by) => (
      b.check(b.op("i64.lt_u", by, INTEGER_BITS)),
      integer(b.op(operator, value, by))
    ),
  );
}

/** For a positive divisor. */
function division(operator: Operator): InlineForm {
  return ofIntegers(
    2,
    2,
    (b, value, by) => (b.check(b.op("i64.lt_s", 0, by)), integer(b.op(operator, value, by))),
  );
}

export const INTEGER_FORMS: InlineForms = {
  [BuiltinId.IntegerCreate]: form(1, 1, (b, value) => integer(b.expectWhole(value).node)),
  [BuiltinId.IntegerToNumber]: ofIntegers(1, 1, (b, value) =>
    number(b.op("f64.convert_s.i64", value)),
  ),
  [BuiltinId.IntegerNeg]: ofIntegers(1, 1, (b, value) => integer(b.op("i64.sub", 0, value))),
  [BuiltinId.IntegerBnot]: ofIntegers(1, 1, (b, value) => integer(b.op("i64.xor", value, -1))),
  [BuiltinId.IntegerAdd]: operation("i64.add", 2),
  [BuiltinId.IntegerSub]: operation("i64.sub", 2),
  [BuiltinId.IntegerMul]: operation("i64.mul", 2),
  [BuiltinId.IntegerUdiv]: division("i64.div_u"),
  [BuiltinId.IntegerUrem]: division("i64.rem_u"),
  [BuiltinId.IntegerRem]: division("i64.rem_s"),
  [BuiltinId.IntegerBand]: operation("i64.and", 2, Infinity),
  [BuiltinId.IntegerBor]: operation("i64.or", 2, Infinity),
  [BuiltinId.IntegerBxor]: operation("i64.xor", 2, Infinity),
  [BuiltinId.IntegerLrotate]: operation("i64.rotl", 2),
  [BuiltinId.IntegerRrotate]: operation("i64.rotr", 2),
  [BuiltinId.IntegerCountlz]: operation("i64.clz", 1),
  [BuiltinId.IntegerCountrz]: operation("i64.ctz", 1),
  [BuiltinId.IntegerLshift]: shift("i64.shl"),
  [BuiltinId.IntegerRshift]: shift("i64.shr_u"),
  [BuiltinId.IntegerArshift]: shift("i64.shr_s"),
  [BuiltinId.IntegerLt]: comparison("i64.lt_s"),
  [BuiltinId.IntegerLe]: comparison("i64.le_s"),
  [BuiltinId.IntegerUlt]: comparison("i64.lt_u"),
  [BuiltinId.IntegerUle]: comparison("i64.le_u"),
  [BuiltinId.IntegerGt]: comparison("i64.lt_s", true),
  [BuiltinId.IntegerGe]: comparison("i64.le_s", true),
  [BuiltinId.IntegerUgt]: comparison("i64.lt_u", true),
  [BuiltinId.IntegerUge]: comparison("i64.le_u", true),
};
