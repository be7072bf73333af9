/** A decoded bytecode file. It is plain data, so it can be sent to a worker as it is. */
export interface Chunk {
  readonly version: number;
  /** Zero for bytecode version 3, which has no type information. */
  readonly typesVersion: number;
  readonly strings: readonly Uint8Array[];
  /** A proto refers only to protos before it. */
  readonly protos: readonly Proto[];
  /** The index of the proto that is the file's top level. */
  readonly main: number;
}

export interface Proto {
  readonly registerCount: number;
  readonly parameterCount: number;
  readonly upvalueCount: number;
  readonly isVararg: boolean;
  /** `ProtoFlag` bits. */
  readonly flags: number;
  readonly code: Uint32Array;
  readonly constants: readonly Constant[];
  /** Indices into `Chunk.protos`, as NEWCLOSURE numbers them. */
  readonly children: readonly number[];
  readonly lineDefined: number;
  /** An index into `Chunk.strings`. */
  readonly name: number | undefined;
  /** The source line of each word of `code`. */
  readonly lines: Int32Array | undefined;
  readonly types: TypeHints | undefined;
  readonly debug: DebugNames | undefined;
}

/** `string` indexes `Chunk.strings`; `path`, `key` and `value` index the proto's own constants. */
export type Constant =
  | { readonly kind: "nil" }
  | { readonly kind: "boolean"; readonly value: boolean }
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "integer"; readonly value: bigint }
  | { readonly kind: "vector"; readonly x: number; readonly y: number; readonly z: number }
  | { readonly kind: "string"; readonly string: number }
  | { readonly kind: "import"; readonly path: readonly number[] }
  | { readonly kind: "table"; readonly fields: readonly TemplateField[] }
  | { readonly kind: "closure"; readonly proto: number }
  | RecordConstant;

/** A record's declaration. `name` and `fields` index `Chunk.strings`. */
export interface RecordConstant {
  readonly kind: "record";
  /** As `typeof` gives it. */
  readonly name: number;
  readonly isPositional: boolean;
  readonly fields: readonly number[];
}

export interface TemplateField {
  readonly key: number;
  /** Undefined for a field that the code after DUPTABLE fills in. */
  readonly value: number | undefined;
}

/** Source annotations, as type bytes. Nothing checks that they are true. */
export interface TypeHints {
  /** Empty when the signature has no annotations. */
  readonly parameters: readonly number[];
  readonly upvalues: readonly number[];
  readonly locals: readonly (RegisterRange & { readonly type: number })[];
}

/** Names are indices into `Chunk.strings`. */
export interface DebugNames {
  readonly locals: readonly (RegisterRange & { readonly name: number | undefined })[];
  readonly upvalues: readonly (number | undefined)[];
}

export interface RegisterRange {
  readonly register: number;
  readonly startPc: number;
  readonly endPc: number;
}

/** Whether the constant is a value as it stands, rather than a description of one to make. */
export function isPlainValue({ kind }: Constant): boolean {
  return kind !== "import" && kind !== "table" && kind !== "closure" && kind !== "record";
}

/** Whether the chunk needs more than upstream's format. */
export function declaresRecords({ protos }: Chunk): boolean {
  return protos.some(({ constants }) => constants.some(({ kind }) => kind === "record"));
}
