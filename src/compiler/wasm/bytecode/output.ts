// The chunk as the host reads it (`host/read-chunk.ts`): a run of 32-bit words, in which a list is its
// length and then its items, and `NONE` stands for an index that is absent.
//
//     chunk     the list of protos, of which the last is the top level; the list of the strings'
//               lengths; the address of their bytes, which lie end to end
//     proto     the counts of registers, parameters and upvalues; whether it is vararg; flags; line;
//               name; the lists of code, lines, constants, children, parameters' hints, locals and
//               upvalues' names
//     constant  a `ConstantTag`, and what `constant-pool.ts` puts after it
//     local     name, register, first pc and end pc

import { List, NONE } from "../support/list";
import { draft, Text } from "../support/text";

export let output!: List<i32>;
let strings!: List<Text>;

export function resetOutput(): void {
  output = new List<i32>();
  strings = new List<Text>();
}

/** The index in the chunk's table of strings, where each is stored once. */
export function stringIndexOf(text: Text): i32 {
  if (text.stringIndex == NONE) {
    text.stringIndex = strings.length;
    strings.push(text);
  }
  return text.stringIndex;
}

export function writeList(words: List<i32>): void {
  output.push(words.length);
  output.pushAll(words);
}

/** Adds the strings, and returns the address of the whole. */
export function finishOutput(): usize {
  output.push(strings.length);
  draft.begin();
  for (let index = 0; index < strings.length; index++) {
    output.push(strings.at(index).length);
    draft.append(strings.at(index));
  }
  output.push(i32(draft.bytes));
  return output.items;
}
