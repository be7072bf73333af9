import { Counter } from "../analysis/place-counters";
import { Kind } from "../kinds";
import { previous } from "./parser";

/** Byte offsets into the source; `end` is exclusive. */
@unmanaged
export class Span {
  constructor(
    public start: i32,
    public end: i32,
  ) {}
}

/** A statement, an expression or a type. It is made just after its last token has been consumed. */
@unmanaged
export class Node extends Span {
  /** For a coverage report. */
  counter: Counter | null = null;

  constructor(
    readonly kind: Kind,
    start: i32,
  ) {
    super(start, previous.end);
  }
}
