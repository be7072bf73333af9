// What goes into the pipeline and what comes out. Importing this loads no compiler.

import type { Link, Origin, UnitRequest } from "./profile.ts";

/** Units that share one module, since each module alive costs tens of kilobytes. */
export interface Batch {
  readonly units: readonly UnitRequest[];
  readonly dumpsIr: boolean;
  readonly dumpsWat: boolean;
  /** Whether to check the IR after each pass. */
  readonly verifies: boolean;
  /** Whether the result is to have the module's bytes, for storing. */
  readonly keepsBinary?: boolean;
  /**
   * For a module with too many units to instantiate it each time that one is wanted. Its links are then not
   * imports but variables, which a function for each unit sets.
   */
  readonly isRelinkable?: boolean;
  /** Whether it and its result are to go between threads a piece at a time: see `pieces.ts`. */
  readonly travelsInPieces?: boolean;
}

/** A batch that is compiled only to be stored, so that nobody would see a dump. */
export function batchToStore(units: readonly UnitRequest[]): Batch {
  return { units, dumpsIr: false, dumpsWat: false, verifies: false, keepsBinary: true };
}

export type UnitResult =
  | {
      /** The origin of each, by the number that an exit reports. */
      readonly guards: readonly Origin[];
      /** The heap objects that the code names. */
      readonly links: readonly Link[];
      readonly ir: string | undefined;
    }
  /** `isLasting` if any compiler of this release would refuse it too. */
  | { readonly refusal: string; readonly isLasting?: boolean };

export interface BatchResult {
  /** Undefined if every unit was refused. */
  readonly module: WebAssembly.Module | undefined;
  readonly binary?: Uint8Array | undefined;
  readonly units: readonly UnitResult[];
  readonly wat: string | undefined;
  readonly milliseconds: number;
}

// The names in a compiled module.
export const CORE_IMPORTS = "core";
export const TABLE_IMPORTS = "calls";
export const LINK_IMPORTS = "links";
/** What a relinkable module imports instead of links. It gives the unit's number, and then each link. */
export const NEXT_LINK = "next";

export function unitName(unit: number): string {
  return `unit${unit}`;
}

export function relinkerName(unit: number): string {
  return `relink${unit}`;
}

export function linkName(unit: number, link: Link): string {
  return `link${unit}.${link}`;
}
