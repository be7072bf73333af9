// What goes into the pipeline and what comes out. Importing this loads no compiler.

import type { Link, Origin, UnitRequest } from "./profile.ts";

/** Units that share one module, since each module alive costs tens of kilobytes. */
export interface Batch {
  readonly units: readonly UnitRequest[];
  readonly dumpsIr: boolean;
  readonly dumpsWat: boolean;
  /** Whether to check the IR after each pass. */
  readonly verifies: boolean;
}

export type UnitResult =
  /** `guards` has the origin of each, by the number that an exit reports. */
  | { readonly guards: readonly Origin[]; readonly ir: string | undefined }
  | { readonly refusal: string };

export interface BatchResult {
  /** Undefined if every unit was refused. */
  readonly module: WebAssembly.Module | undefined;
  readonly units: readonly UnitResult[];
  readonly wat: string | undefined;
  readonly milliseconds: number;
}

// The names in a compiled module.
export const CORE_IMPORTS = "core";
export const TABLE_IMPORTS = "calls";
export const LINK_IMPORTS = "links";

export function unitName(unit: number): string {
  return `unit${unit}`;
}

export function linkName(unit: number, link: Link): string {
  return `link${unit}.${link}`;
}
