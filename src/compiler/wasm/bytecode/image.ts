// The compiler's output: an image, whose form `ImageField` describes.

import { ImageField } from "../../../abi/bytecode";
import { filledList, List, NONE } from "../support/list";
import { draft, Text } from "../support/text";

export let image!: List<i32>;
let strings!: List<Text>;
let storedGlobals!: List<i32>;

export function resetImage(): void {
  image = filledList(ImageField.Protos, 0);
  strings = new List<Text>();
  storedGlobals = new List<i32>();
}

/** The index in the table of strings, where each is stored once. */
export function stringIndexOf(text: Text): i32 {
  if (text.stringIndex == NONE) {
    text.stringIndex = strings.length;
    strings.push(text);
  }
  return text.stringIndex;
}

/** For each SETGLOBAL that is emitted. */
export function noteStoredGlobal(name: Text): void {
  if (!name.isStoredGlobal) storedGlobals.push(stringIndexOf(name));
  name.isStoredGlobal = true;
}

export function writeList(words: List<i32>): void {
  image.push(words.length);
  image.pushAll(words);
}

/** Adds what follows the protos, and returns the address of the whole. */
export function finishImage(): usize {
  image.set(ImageField.AssignedGlobals, image.length);
  writeList(storedGlobals);
  image.set(ImageField.Strings, image.length);
  image.push(strings.length);
  draft.begin();
  for (let index = 0; index < strings.length; index++) {
    image.push(strings.at(index).length);
    draft.append(strings.at(index));
  }
  // The last word is filled up with zeros.
  const wordCount = (draft.length + sizeof<i32>() - 1) / sizeof<i32>();
  draft.word(0);
  image.pushWords(draft.bytes, i32(wordCount));
  image.set(ImageField.Size, image.length);
  return image.items;
}
