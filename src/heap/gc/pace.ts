// A cycle that allocation has started is short, which leaves little floating garbage. One that the host
// has started may take as long as the heap can afford, so that the host can do all of it. Allocation
// helps only from the last moment at which it can still end the cycle in time.

import { vm } from "../state";

/** A cycle begins when the heap is twice what last survived, or this much more if that is larger. */
export const MIN_GROWTH: usize = 512 * 1024;
/** Work done for each byte allocated. */
export const WORK_RATIO: u64 = 6;
/** From this share to all of what is allocated during marking is matched by garbage that has been marked. */
const FLOATING_SHARE: f64 = 0.6;
/** How large the heap may get, and how much any cycle may let it grow, for each byte that is live. */
const MAX_PEAK: f64 = 1.97;
const LEAST_GROWTH: f64 = 0.25;

@unmanaged
class Pace {
  /** Of the current cycle, and of the last. */
  work: u64;
  lastWork: u64;
  growthInMarking: usize;
  /** An estimate, as of the last cycle. */
  liveBytes: f64;
}

const pace = changetype<Pace>(memory.data(offsetof<Pace>(), 16));

/** @inline */
export function noteWork(work: usize): void {
  pace.work += work;
}

export function noteEndOfMarking(): void {
  pace.growthInMarking = max(vm.allocatedBytes, vm.bytesAtStart) - vm.bytesAtStart;
}

export function noteEndOfCycle(): void {
  const surviving = f64(vm.survivingBytes);
  const growth = f64(pace.growthInMarking);
  // The longer the cycle, the less it shows, so the last estimate stands as far as it fits.
  const fitting = min(max(pace.liveBytes, surviving - growth), surviving - FLOATING_SHARE * growth);
  pace.liveBytes = max(fitting, surviving / 2);
  pace.lastWork = pace.work;
  pace.work = 0;
}

/** How much may be allocated in a cycle that the host starts now, before anything is owed. */
export function slackOfHostsCycle(): u64 {
  const live = pace.liveBytes;
  const growth = u64(max(MAX_PEAK * live - f64(vm.allocatedBytes), LEAST_GROWTH * live));
  return max(growth - min(growth, pace.lastWork / WORK_RATIO), u64(MIN_GROWTH));
}
