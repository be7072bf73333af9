// The numbers that the writer gives objects. Each page that has such an object gets a word for each of its
// granules, so the objects themselves are left alone, and neighbours in the heap are neighbours here.

import { GRANULE } from "../../abi/limits";
import { SaveList, SaveMark } from "../../abi/save";
import { granuleOf, PAGE_SIZE } from "../../heap/gc/pages";
import { HeapObject } from "../../heap/objects/object";
import { vm } from "../../heap/state";
import { addTo, addZeros, listOf, sizeOf, WORD } from "./lists";

/** A word has `SaveMark`s in its low bits, and above them one more than the object's number. */
const MARK_BITS: u32 = 2;
const BLOCK_SIZE: usize = (PAGE_SIZE / GRANULE) * WORD;
export const WORDS_PER_OBJECT: usize = 2;

/** No object that is made from here on can be saved. */
export function beginNumbering(): void {
  addZeros(SaveList.Pages, usize(vm.pageCount) * WORD);
}

/** It is good until the next call. */
function placeOf(object: HeapObject): usize {
  const blocks = listOf(SaveList.Scratch);
  // A page has the end of its block, so that zero is none.
  const page = listOf(SaveList.Pages).data + (object.address / PAGE_SIZE) * WORD;
  if (load<usize>(page) == 0) {
    addZeros(SaveList.Scratch, BLOCK_SIZE);
    store<usize>(page, blocks.length);
  }
  return blocks.data + load<usize>(page) - BLOCK_SIZE + granuleOf(object.address) * WORD;
}

export function markForSave(object: HeapObject, mark: SaveMark): void {
  const place = placeOf(object);
  store<u32>(place, load<u32>(place) | mark);
}

export function hasMark(object: HeapObject, mark: SaveMark): bool {
  return (load<u32>(placeOf(object)) & mark) != 0;
}

/** Negative for an object that has not been introduced. */
export function numberInSave(object: HeapObject): i32 {
  return i32(load<u32>(placeOf(object)) >> MARK_BITS) - 1;
}

export function objectCount(): usize {
  return sizeOf(SaveList.Objects) / WORDS_PER_OBJECT;
}

export function giveNumber(object: HeapObject, flags: usize, holder: i32): void {
  addTo(SaveList.Objects, object.address | flags);
  addTo(SaveList.Objects, usize(holder));
  markForSave(object, u32(objectCount()) << MARK_BITS);
}
