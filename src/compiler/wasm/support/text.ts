// Names and strings are interned, so `==` compares them, and what a pass would look up by name in a map
// of its own is a field of the `Text`.

import { Builtin } from "../analysis/builtins";
import { ValueType } from "../kinds";
import { TokenKind } from "../syntax/token";
import { Variable } from "../syntax/tree";
import { allocate, allocateString, allocateZeroed } from "./arena";
import { NONE } from "./list";
import { Value } from "./value";

const FIRST_BUCKET_COUNT = 256;
const FIRST_DRAFT_CAPACITY = 256;
const HASH_MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

@unmanaged
export class Text extends Value {
  next: Text | null = null;
  /** What the lexer makes of it as a word. */
  tokenKind: TokenKind = TokenKind.Name;
  /** What it names at the point that the parser has reached. */
  variable: Variable | null = null;
  /** The builtins of this name, in any library. */
  builtins: Builtin | null = null;
  /** Those of the library of this name, if there is one, have been listed. */
  isListedLibrary: bool = false;
  /** In the chunk's table of strings. */
  stringIndex: i32 = NONE;
  /** The last function that has it as a constant, and the index that it has there. */
  constantOwner: i32 = NONE;
  constantIndex: i32 = 0;
  isExported: bool = false;
  /** The program assigns to the global of this name; and code has been emitted for that. */
  isAssignedGlobal: bool = false;
  isStoredGlobal: bool = false;
  /** As a global, it holds a table whose fields change. */
  isMutableGlobal: bool = false;

  constructor(
    readonly bytes: usize,
    readonly length: i32,
    readonly hash: i32,
  ) {
    super(ValueType.String);
  }

  at(index: i32): i32 {
    return load<u8>(this.bytes + index);
  }

  spells(bytes: usize, length: i32): bool {
    if (this.length != length) return false;
    for (let index = 0; index < length; index++) {
      if (this.at(index) != load<u8>(bytes + index)) return false;
    }
    return true;
  }

  is(word: string): bool {
    if (this.length != word.length) return false;
    for (let index = 0; index < this.length; index++) {
      if (this.at(index) != word.charCodeAt(index)) return false;
    }
    return true;
  }

  toString(): string {
    return stringOf(this.bytes, this.length);
  }
}

/** A set of texts, in chained buckets. */
@unmanaged
export class TextTable {
  private count: i32 = 0;
  private bucketCount: i32 = FIRST_BUCKET_COUNT;
  private buckets: usize = allocateZeroed(FIRST_BUCKET_COUNT * sizeof<usize>());

  /** The seed is random, so that no program can be written to make its names collide. */
  constructor(readonly seed: u32) {}

  /** A new text keeps pointing at the bytes, unless they are `transient`. */
  intern(bytes: usize, length: i32, areTransient: bool): Text {
    const hash = hashOf(bytes, length, this.seed);
    let known = firstIn(this.bucketOf(hash));
    while (known && !(known.hash == hash && known.spells(bytes, length))) known = known.next;
    if (known) return known;
    const kept = areTransient ? allocate(length) : bytes;
    if (areTransient) memory.copy(kept, bytes, length);
    const text = new Text(kept, length, hash);
    if (++this.count > this.bucketCount) this.grow();
    this.insert(text);
    return text;
  }

  private bucketOf(hash: i32): usize {
    return this.buckets + usize(hash & (this.bucketCount - 1)) * sizeof<usize>();
  }

  private insert(text: Text): void {
    const bucket = this.bucketOf(text.hash);
    text.next = firstIn(bucket);
    store<Text>(bucket, text);
  }

  private grow(): void {
    const start = this.buckets;
    const size = usize(this.bucketCount) * sizeof<usize>();
    this.bucketCount *= 4;
    this.buckets = allocateZeroed(4 * size);
    for (let bucket = start; bucket < start + size; bucket += sizeof<usize>()) {
      for (let text = firstIn(bucket); text;) {
        const next: Text | null = text.next;
        this.insert(text);
        text = next;
      }
    }
  }
}

function firstIn(bucket: usize): Text | null {
  return changetype<Text | null>(load<usize>(bucket));
}

function hashOf(bytes: usize, length: i32, seed: u32): i32 {
  let hash = u64(seed);
  for (let index = 0; index < length; index++) {
    hash = rotl<u64>((hash ^ load<u8>(bytes + index)) * HASH_MULTIPLIER, 32);
  }
  return i32(hash);
}

/** Where a text that is not in the source is put together. There is one, so uses must not nest. */
@unmanaged
export class Draft {
  bytes: usize = allocate(FIRST_DRAFT_CAPACITY);
  length: i32 = 0;
  private capacity: i32 = FIRST_DRAFT_CAPACITY;

  begin(): void {
    this.length = 0;
  }

  at(index: i32): i32 {
    return load<u8>(this.bytes + index);
  }

  byte(byte: i32): void {
    store<u8>(this.extend(1), byte);
  }

  word(word: i32): void {
    store<i32>(this.extend(sizeof<i32>()), word);
  }

  append(text: Text): void {
    memory.copy(this.extend(text.length), text.bytes, text.length);
  }

  finish(table: TextTable = texts): Text {
    return table.intern(this.bytes, this.length, true);
  }

  private extend(size: i32): usize {
    const start = this.length;
    this.length += size;
    if (this.length > this.capacity) {
      const old = this.bytes;
      this.capacity = this.length * 2;
      this.bytes = allocate(this.capacity);
      memory.copy(this.bytes, old, start);
    }
    return this.bytes + start;
  }
}

export let texts!: TextTable;
export let draft!: Draft;

export function resetTexts(seed: u32): void {
  texts = new TextTable(seed);
  draft = new Draft();
}

export function intern(bytes: usize, length: i32): Text {
  return texts.intern(bytes, length, false);
}

export function textOf(word: string): Text {
  const length = word.length;
  const bytes = allocate(length);
  for (let index = 0; index < length; index++) store<u8>(bytes + index, word.charCodeAt(index));
  return intern(bytes, length);
}

/** The bytes as part of an error message. */
export function stringOf(bytes: usize, length: i32): string {
  const string = allocateString(length * sizeof<u16>(), idof<string>());
  for (let index = 0; index < length; index++) {
    store<u16>(string + index * sizeof<u16>(), load<u8>(bytes + index));
  }
  return changetype<string>(string);
}
