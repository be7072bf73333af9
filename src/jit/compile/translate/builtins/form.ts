import type { Builder } from "../builder/builder.ts";
import type { Wanted } from "../builder/scope.ts";
import type { ObjectValue, Value } from "../builder/values.ts";

export interface CallSite {
  readonly wanted: Wanted;
  /** Known only for an ordinary call. */
  readonly closure?: ObjectValue;
}

/**
 * A builtin as instructions. It handles the usual arguments and checks for them; when a check fails,
 * the next compilation calls the core instead.
 */
export interface InlineForm {
  readonly minArguments: number;
  readonly maxArguments: number;
  translate(b: Builder, args: readonly Value[], site: CallSite): readonly Value[];
}

/** By `BuiltinId` or `Intrinsic`. */
export type InlineForms = Readonly<Record<number, InlineForm>>;

/** A form of `min` to `max` arguments that gives one result, or none. */
export function form(
  min: number,
  max: number,
  translate: (b: Builder, ...args: Value[]) => Value | void,
): InlineForm {
  return {
    minArguments: min,
    maxArguments: max,
    translate(b, args) {
      const result = translate(b, ...args);
      return result ? [result] : [];
    },
  };
}
