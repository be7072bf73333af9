// Coverage starts and stops by giving protos other code, with COVERAGE instructions or without (`vm/coverage`).

import { copyBytes } from "../heap/bytes";
import { blockBarrier } from "../heap/gc/marking";
import { Proto } from "../heap/objects/closure";

/**
 * Swaps the code of two protos of one function. `proto` keeps its constants and its children, so that its closures
 * stay what they are. `donor` is left to the collector.
 */
export function exchangeCode(proto: Proto, donor: Proto): void {
  const instructions = proto.instructions;
  const constants = proto.constants;
  const children = proto.children;
  const lines = proto.lines;
  copyBytes(donor.constants.address, constants.address, lines - constants.address);

  proto.instructions = donor.instructions;
  proto.constants = donor.constants;
  proto.children = donor.children;
  proto.lines = donor.lines;
  proto.callCount = 0;
  blockBarrier(proto, proto.instructions.address);

  donor.instructions = instructions;
  donor.constants = constants;
  donor.children = children;
  donor.lines = lines;
}
