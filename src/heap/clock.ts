import { raiseString } from "./errors";
import { refuel, reportSite } from "./host";
import { Name, nameOf } from "./names";
import { vm } from "./state";
import { Site } from "./tags";

/** An operator that has worked on this many bytes has taken as long as hundreds of steps. */
const LONG_WORK = 4096;

/** Lets the host check its limits, and throws if it ends the call. */
export function consultHost(): void {
  refuel();
  if (vm.isAborting) raiseString(nameOf(Name.Empty));
}

/**
 * For operators on strings, which take no steps however long the strings are.
 * @inline
 */
export function watchClock(bytes: i32): void {
  if (bytes >= LONG_WORK) noteLongWork();
}

function noteLongWork(): void {
  if (vm.isProfiled) reportSite(Site.LongWork, 0);
  if (vm.isTimed) consultHost();
}
