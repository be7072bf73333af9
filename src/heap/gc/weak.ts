// References that keep nothing alive, and how each is cleared once marking is over.

import { Proto } from "../objects/closure";
import { releaseHostObjects, releaseProto } from "../host";
import { isBlockMarked } from "./mark-bits";
import { isMarked } from "./marking";
import { dropDeadLookups } from "../objects/lookup-cache";
import { ScratchStack } from "./pages";
import { Shape } from "../objects/shape";
import { vm } from "../state";
import { Thread } from "../objects/thread";
import { clearWeakTables } from "./weak-tables";

/** Those that have ever had open cells. */
export const threadsWithCells = changetype<ScratchStack>(memory.data(offsetof<ScratchStack>(), 16));

/**
 * Takes the next of the threads that were listed when marking ended. A cell may outlive its thread, so
 * this has to be done for all of them before any page is swept. Returns whether it was dead.
 * @inline
 */
export function closeCellsIfDead(): bool {
  vm.unsortedThreadsSize -= sizeof<usize>();
  const place = threadsWithCells.data + vm.unsortedThreadsSize;
  if (isBlockMarked(load<usize>(place))) return false;
  const thread = load<Thread>(place);
  for (let cell = thread.openCells; cell; cell = cell!.nextOpen) cell.close();
  // Compiled code may know where a cell's value was.
  if (thread.openCells) vm.weakEpoch++;
  store<usize>(place, threadsWithCells.pop());
  return true;
}

function dropDeadShapes(): void {
  for (let shape = vm.scannedShapes; shape; shape = shape!.nextScanned) {
    const rehashed = shape.rehashed;
    if (rehashed && !isMarked(rehashed)) shape.rehashed = null;
    let previous: Shape | null = null;
    for (let child = shape.firstChild; child; child = child!.nextSibling) {
      if (isMarked(child)) previous = child;
      else if (previous) previous.nextSibling = child.nextSibling;
      else shape.firstChild = child.nextSibling;
    }
  }
  vm.scannedShapes = null;
}

/** Returns whether there were any. */
function releaseDeadProtos(): bool {
  let haveDied = false;
  let previous: Proto | null = null;
  for (let proto = vm.protos; proto; proto = proto!.nextProto) {
    if (isMarked(proto)) {
      previous = proto;
      continue;
    }
    if (previous) previous.nextProto = proto.nextProto;
    else vm.protos = proto.nextProto;
    releaseProto(proto.address);
    haveDied = true;
  }
  return haveDied;
}

export function clearWeakReferences(): void {
  clearWeakTables();
  vm.unsortedThreadsSize = threadsWithCells.length;
  dropDeadShapes();
  dropDeadLookups(releaseDeadProtos());
  releaseHostObjects();
}
