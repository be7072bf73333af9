import { OFFSETS } from "../../../generated/tree-layout.ts";
import type { ByteString } from "../../byte-string.ts";
import type { FrontEnd } from "../../host/front-end.ts";
import { ValueType } from "../../wasm/kinds.ts";
import type { LiteralValue, Name, Span } from "./tree.ts";

/** Of an object in the parser's memory. Zero stands for none. */
export type Address = number;

const POINTER_BYTES = 4;

/** Reads the parts that the parser's nodes are made of. A field is the sum of an address and an offset. */
export class TreeMemory {
  readonly #frontEnd: FrontEnd;
  readonly #view: DataView;
  readonly #texts = new Map<Address, ByteString>();

  constructor(frontEnd: FrontEnd) {
    this.#frontEnd = frontEnd;
    this.#view = new DataView(frontEnd.memory);
  }

  word(field: Address): number {
    return this.#view.getInt32(field, true);
  }

  flag(field: Address): boolean {
    return this.#view.getUint8(field) !== 0;
  }

  /** The addresses in a list. An absent list is empty. */
  list(field: Address): Address[] {
    return this.itemsOf(this.word(field));
  }

  itemsOf(list: Address): Address[] {
    if (list === 0) return [];
    const items = this.word(list + OFFSETS.List.items);
    const addresses: Address[] = [];
    for (let index = 0; index < this.word(list + OFFSETS.List.length); index++) {
      addresses.push(this.word(items + index * POINTER_BYTES));
    }
    return addresses;
  }

  optional<Result>(field: Address, read: (address: Address) => Result): Result | undefined {
    const address = this.word(field);
    return address === 0 ? undefined : read(address);
  }

  readonly text = (text: Address): ByteString => {
    const { bytes, length } = OFFSETS.Text;
    let contents = this.#texts.get(text);
    if (contents === undefined) {
      contents = this.#frontEnd.textAt(this.word(text + bytes), this.word(text + length));
      this.#texts.set(text, contents);
    }
    return contents;
  };

  span(span: Address): Span {
    return { start: this.word(span + OFFSETS.Span.start), end: this.word(span + OFFSETS.Span.end) };
  }

  /** For a field that holds a token. */
  name(field: Address): Name {
    const token = this.word(field);
    const { start, end } = this.span(token);
    return { text: this.text(this.word(token + OFFSETS.Token.text)), start, end };
  }

  optionalName(field: Address): Name | undefined {
    return this.optional(field, () => this.name(field));
  }

  operator<Operator extends string>(field: Address): Operator {
    return this.#frontEnd.spellingOf(this.word(field)) as Operator;
  }

  /** For a field that holds a value. Only folding makes vectors. */
  vector(field: Address): [x: number, y: number, z: number] | undefined {
    const value = this.word(field);
    if (this.word(value + OFFSETS.Value.type) !== ValueType.Vector) return undefined;
    const component = (offset: number): number => this.#view.getFloat32(value + offset, true);
    return [component(OFFSETS.Vector.x), component(OFFSETS.Vector.y), component(OFFSETS.Vector.z)];
  }

  value(field: Address): LiteralValue {
    const value = this.word(field);
    const type: ValueType = this.word(value + OFFSETS.Value.type);
    switch (type) {
      case ValueType.Nil:
        return null;
      case ValueType.Number:
        return this.#view.getFloat64(value + OFFSETS.NumberValue.number, true);
      case ValueType.Integer:
        return this.#view.getBigInt64(value + OFFSETS.IntegerValue.integer, true);
      case ValueType.String:
        return this.text(value);
      default:
        return type === ValueType.True;
    }
  }
}
