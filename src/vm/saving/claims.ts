// What the core's reader cannot know of the frames in a graph: whether control could have come to where they are,
// and whether the registers that closures share are among those that the code takes to be shared.

import { FrameClaim, SaveList } from "../../abi/save.ts";
import { Tag } from "../../abi/tags.ts";
import {
  findSharedRegisters,
  hasRegister,
  jumpTarget,
  OPCODES,
  readInstruction,
  successorsOf,
  type Proto,
  type RegisterSet,
} from "../../decoder/index.ts";
import { Layout } from "../../generated/layout.ts";
import type { RegisteredProto } from "../loading/protos.ts";
import { invalid } from "./format.ts";
import { wordsIn } from "./lists.ts";
import type { Parts } from "./parts.ts";

/** What is known of a word of code. */
enum Place {
  Unreachable,
  Reachable,
  /** A jump leads here, so it is in no sequence that has to run whole. */
  Start,
}

interface Flow {
  readonly places: Uint8Array;
  shared?: readonly RegisterSet[];
}

const WORDS_PER_CLAIM = 3;
const flows = new WeakMap<Proto, Flow>();

/** `isResumable` says whether a host function can go on after a call that it has made. */
export function checkClaims({ machine }: Parts, isResumable: (hostId: number) => boolean): void {
  const { heap, protos } = machine;
  const words = wordsIn(heap, SaveList.Notes);
  for (let index = 0; index < words.length; index += WORDS_PER_CLAIM) {
    const code = words[index]!;
    if (heap.get(Layout.HeapObject.kind, code) === Tag.Proto)
      check(protos.get(code)!, words[index + 1]!, words[index + 2]! | 0);
    else if (!isResumable(heap.get(Layout.Builtin.hostId, code)))
      throw invalid("a host function is suspended in a call");
  }
}

function check(loaded: RegisteredProto, pc: number, claim: number): void {
  const { proto } = loaded;
  let flow = flows.get(proto);
  if (!flow) flows.set(proto, (flow = { places: findPlaces(proto) }));
  if (claim >= 0) {
    flow.shared ??= findSharedRegisters(loaded.instructions);
    if (hasRegister(flow.shared[pc]!, claim)) return;
    throw invalid(`a closure shares R${claim} of ${loaded.name}, which it cannot at pc ${pc}`);
  }
  if (flow.places[pc]! < (claim === FrameClaim.Starts ? Place.Start : Place.Reachable))
    throw invalid(`a frame of ${loaded.name} is at pc ${pc}, where it cannot be suspended`);
}

function findPlaces({ code }: Proto): Uint8Array {
  const places = new Uint8Array(code.length);
  const pending = [0];
  places[0] = Place.Start;
  for (let pc; (pc = pending.pop()) !== undefined;) {
    const instruction = readInstruction(code, pc);
    const target = OPCODES[instruction.op].c === "skip" ? undefined : jumpTarget(instruction);
    for (const next of successorsOf(instruction)) {
      if (places[next] === Place.Unreachable) pending.push(next);
      places[next] = Math.max(places[next]!, next === target ? Place.Start : Place.Reachable);
    }
  }
  return places;
}
