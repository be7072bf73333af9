// References that keep nothing alive, and how each is cleared once marking is over.

import { Proto } from "../objects/closure";
import { releaseHostObjects, releaseProto } from "../host";
import { isMarked } from "./marking";
import { dropDeadLookups } from "../objects/lookup-cache";
import { Shape } from "../objects/shape";
import { vm } from "../state";
import { clearWeakTables } from "./weak-tables";

/**
 * Takes the next of the threads that had open cells when marking ended. A cell may outlive its thread,
 * so this has to be done for all of them before any page is swept.
 */
export function closeCellsIfDead(): void {
  const thread = vm.unsortedThreads!;
  vm.unsortedThreads = thread.nextWithCells;
  if (!isMarked(thread)) {
    for (let cell = thread.openCells; cell; cell = cell!.nextOpen) cell.close();
    // Compiled code may know where a cell's value was.
    if (thread.openCells) vm.weakEpoch++;
  } else if (thread.openCells) {
    thread.nextWithCells = vm.threadsWithCells;
    vm.threadsWithCells = thread;
  } else {
    thread.isListedWithCells = false;
  }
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
  vm.unsortedThreads = vm.threadsWithCells;
  vm.threadsWithCells = null;
  dropDeadShapes();
  dropDeadLookups(releaseDeadProtos());
  releaseHostObjects();
}
