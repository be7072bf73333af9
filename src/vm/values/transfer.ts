import type { Address } from "../../bridge/core.ts";
import type { Dynamic } from "../types.ts";
import type { Part } from "./paths.ts";

/** A table that has been made for an array, an object or a `Map`, and is yet to be filled. */
export interface Unfilled extends Part {
  readonly source: Dynamic;
  readonly table: Address;
  /** An object's. */
  readonly keys: readonly string[] | undefined;
  /** An array's or an object's. Those from `start` to `end` go straight into the elements or the fields. */
  readonly values: readonly unknown[] | undefined;
  readonly start: number;
  readonly end: number;
}

/** The `start` of an object whose table has no shape. */
export const BY_NAME = -1;

/**
 * The tables of one value on its way in, by what they copy. To look an object up is much of the cost of
 * copying it. Most values have one table, and most others have none twice, so each pays only for that.
 */
export class Transfer {
  /** How many tables are being filled, one inside another. */
  depth = 0;
  /** Those that lie too deep to be filled by recursion. */
  readonly postponed: Unfilled[] = [];
  #first: object | undefined = undefined;
  #sources: Set<object> | undefined = undefined;
  /** In the order of the sources. */
  readonly #tables: Address[] = [];
  #bySource: Map<object, Address> | undefined = undefined;

  /** The table of a source that has been met before. Otherwise zero, and `add` must come next. */
  meet(source: object): Address {
    if (this.#bySource) return this.#bySource.get(source) ?? 0;
    if (this.#first === undefined) {
      this.#first = source;
      return 0;
    }
    const sources = (this.#sources ??= new Set([this.#first]));
    return sources.add(source).size > this.#tables.length ? 0 : this.find(source);
  }

  /** Zero if it has no table. */
  find(source: object): Address {
    this.#bySource ??= new Map(
      Array.from(this.#sources ?? (this.#first ? [this.#first] : []), (each, index) => [
        each,
        this.#tables[index]!,
      ]),
    );
    return this.#bySource.get(source) ?? 0;
  }

  add(source: object, table: Address): void {
    if (this.#bySource) this.#bySource.set(source, table);
    else this.#tables.push(table);
  }
}
