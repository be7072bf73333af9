import type { Builder } from "../builder/builder.ts";
import type { Wanted } from "../builder/scope.ts";
import type { ObjectValue, Value } from "../builder/values.ts";

export interface CallSite {
  readonly wanted: Wanted;
  /** These are known only for an ordinary call, whose arguments lie in the slots from `first` up. */
  readonly closure?: ObjectValue;
  readonly first?: number;
}

/**
 * A builtin as instructions. It handles the usual arguments and checks for them; when a check has
 * failed, the next compilation has the core behind it.
 */
export interface InlineForm {
  readonly minArguments: number;
  readonly maxArguments: number;
  /**
   * Whether it gives as many results as the site is left with, however many those are. The core's fast
   * form gives one at most, and so declines what this takes.
   */
  adapts?(argumentCount: number, resultCount: number): boolean;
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
