import { ConstantTag } from "../../../abi/bytecode";
import { MAX_CONSTANTS } from "../../limits";
import { ValueType } from "../kinds";
import { List } from "../support/list";
import { draft, Text, texts, TextTable } from "../support/text";
import { IntegerValue, NumberValue, Value, Vector } from "../support/value";
import { Assembler, failTooMuch } from "./assembler";
import { stringIndexOf } from "./image";

/**
 * The constants of one function, each stored once. The methods that add one return its index. A constant
 * other than a string is first drafted as its words, and interned as those, to see if it is new.
 */
@unmanaged
export class ConstantPool {
  count: i32 = 0;
  /** The constants as an image has them. */
  readonly words: List<i32> = new List<i32>();
  private owner: i32 = 0;
  private readonly drafts: TextTable = new TextTable(texts.seed);

  constructor(private readonly code: Assembler) {}

  /** Makes room for the next function. */
  clear(): void {
    this.count = 0;
    this.words.length = 0;
    this.owner++;
  }

  value(value: Value): i32 {
    switch (value.type) {
      case ValueType.String:
        return this.string(value as Text);
      case ValueType.Number:
        return this.wide(ConstantTag.Number, reinterpret<i64>((value as NumberValue).number));
      case ValueType.Integer:
        return this.wide(ConstantTag.Integer, (value as IntegerValue).integer);
      case ValueType.Vector:
        begin(ConstantTag.Vector);
        draft.word(reinterpret<i32>((value as Vector).x));
        draft.word(reinterpret<i32>((value as Vector).y));
        draft.word(reinterpret<i32>((value as Vector).z));
        return this.finish();
      case ValueType.Nil:
        begin(ConstantTag.Nil);
        return this.finish();
      default:
        return this.narrow(ConstantTag.Boolean, i32(value.isTruthy));
    }
  }

  string(text: Text): i32 {
    if (this.claim(text)) {
      this.words.push(ConstantTag.String);
      this.words.push(stringIndexOf(text));
    }
    return text.constantIndex;
  }

  /** `path` is packed as in GETIMPORT's second word. */
  importPath(path: i32): i32 {
    return this.narrow(ConstantTag.Import, path);
  }

  closure(proto: i32): i32 {
    return this.narrow(ConstantTag.Closure, proto);
  }

  /** Both lists hold constants. A value is `NONE` where the code after DUPTABLE fills it in. */
  template(keys: List<i32>, values: List<i32>): i32 {
    begin(ConstantTag.TableWithValues);
    draft.word(keys.length);
    for (let index = 0; index < keys.length; index++) {
      draft.word(keys.at(index));
      draft.word(values.at(index));
    }
    return this.finish();
  }

  record(typeName: Text, isPositional: bool, fieldNames: List<Text>): i32 {
    begin(ConstantTag.Record);
    draft.word(stringIndexOf(typeName));
    draft.word(i32(isPositional));
    draft.word(fieldNames.length);
    for (let index = 0; index < fieldNames.length; index++) {
      draft.word(stringIndexOf(fieldNames.at(index)));
    }
    return this.finish();
  }

  private narrow(tag: ConstantTag, word: i32): i32 {
    begin(tag);
    draft.word(word);
    return this.finish();
  }

  /** The low word comes first. */
  private wide(tag: ConstantTag, bits: i64): i32 {
    begin(tag);
    draft.word(i32(bits));
    draft.word(i32(bits >> 32));
    return this.finish();
  }

  private finish(): i32 {
    const constant = draft.finish(this.drafts);
    if (this.claim(constant)) this.words.pushWords(constant.bytes, constant.length / sizeof<i32>());
    return constant.constantIndex;
  }

  /** Gives the constant the next index, unless this function has it already. */
  private claim(constant: Text): bool {
    if (constant.constantOwner == this.owner) return false;
    if (this.count >= MAX_CONSTANTS) failTooMuch("constant", this.code.position);
    constant.constantOwner = this.owner;
    constant.constantIndex = this.count++;
    return true;
  }
}

function begin(tag: ConstantTag): void {
  draft.begin();
  draft.word(tag);
}
