// Quickening. An instruction starts in the form that its opcode names. Its slow path notes what it has
// met, and may then give it a form that is specialised for that, whose fast path has nothing to note.
// Every form checks what it relies on, and falls back on the slow path.

/** Each is a form of one opcode only. The numbers follow those of the opcodes. */
export enum Form {
  /** No instruction has it: see `leaveWith`. */
  Leave = 91,

  LoadBooleanAndJump,
  GetCopiedUpvalue,
  GetSharedUpvalue,

  GetPolymorphicField,
  GetDictionaryField,
  GetRecordField,
  GetVectorComponent,
  NameCallOwn,
  NameCallString,
  NameCallRecord,
  AddField,
  SetPolymorphicField,
  SetDictionaryField,
  SetRecordField,
  GetArrayItem,
  SetArrayItem,
  GetArrayElement,
  SetArrayElement,
  StringLength,
  TableLength,

  AddVectors,
  SubtractVectors,
  MultiplyVectors,
  MultiplyVectorByNumber,
  MultiplyNumberByVector,
  MultiplyVectorByConstant,
  DivideVectorByNumber,

  JumpIfIdentical,
  JumpIfNotIdentical,
  JumpIfNotNil,
  JumpIfNotNumber,
  JumpIfNotString,
  ForEachElement,

  ReturnNothing,
  ReturnOne,
  ReturnAll,
  CallBuiltin1,
  CallBuiltin2,
  CallBuiltin3,
}
