import type { Op } from "../../decoder/index.ts";
import type { Cost } from "../analysis/estimate-cost.ts";
import type { Facts } from "../analysis/facts.ts";
import type { TableSize } from "../analysis/predict-table-sizes.ts";
import type { Survey } from "../analysis/survey.ts";
import type { ByteString } from "../byte-string.ts";
import { Assembler, type Label } from "../bytecode/assembler.ts";
import { ConstantPool } from "../bytecode/constant-pool.ts";
import type { StringTable } from "../bytecode/string-table.ts";
import { slotHint } from "../bytecode/words.ts";
import type { CompileError } from "../error.ts";
import type { Settings } from "../options.ts";
import type { Source } from "../syntax/source.ts";
import {
  type Binary,
  type Expression,
  type FunctionExpression,
  type Span,
  type TableConstructor,
  unwrap,
  type Variable,
} from "../syntax/tree.ts";
import type { ExpansionAllowance } from "./expansion-allowance.ts";
import { Frame } from "./frame.ts";

/** What the passes before code generation have found. */
export interface Analysis {
  readonly source: Source;
  readonly settings: Settings;
  readonly survey: Survey;
  readonly facts: Facts;
  readonly tableSizes: ReadonlyMap<TableConstructor, TableSize> | undefined;
  readonly commutable: ReadonlySet<Binary> | undefined;
}

/** What the functions of a program share. Each is compiled after those inside it. */
export interface Unit extends Analysis {
  readonly strings: StringTable;
  readonly compiled: Map<FunctionExpression, CompiledFunction>;
  /** Reassigned variables that a closure captures, and that must be closed when they die. */
  readonly sharedVariables: Set<Variable>;
  /** The hidden variable that holds the module's exports. */
  readonly exportTable: Variable;
  readonly allowance: ExpansionAllowance;
}

export interface CompiledFunction {
  readonly proto: number;
  readonly upvalues: readonly Variable[];
  /** Undefined for a function that may not be inlined. */
  readonly inlining: InliningSummary | undefined;
}

export interface InliningSummary {
  readonly registerCount: number;
  readonly cost: Cost;
  readonly returnsOneValue: boolean;
}

/** Where `break` or `continue` goes, and the `Frame.mark` of the variables that die on the way. */
export interface Exit {
  label: Label;
  mark: number;
}

export interface Loop {
  readonly break: Exit;
  readonly continue: Exit;
  firstContinue: Span | undefined;
}

/** The registers that a list of values goes to. */
export interface Results {
  readonly first: number;
  /** Or `OPEN`, for as many as there are. */
  readonly count: number;
  /** They are the highest in use and hold nothing yet, so a call can be set up right in them. */
  readonly areOnTop: boolean;
}

export interface InlinedCall {
  readonly callee: FunctionExpression;
  readonly results: Results;
  /** The result goes to a variable that the inlined code may itself be reading. */
  readonly isResultVisible: boolean;
  readonly exit: Exit;
}

/** The state of one function while its code is generated. */
export class Builder {
  readonly unit: Unit;
  readonly settings: Settings;
  readonly code = new Assembler();
  readonly constants: ConstantPool;
  readonly frame: Frame;
  /** Proto indices, each with its number among this function's children. */
  readonly children = new Map<number, number>();
  readonly loops: Loop[] = [];
  readonly inlinedCalls: InlinedCall[] = [];
  /** Swapped for a specialization inside inlined and unrolled code. */
  facts: Facts;
  hasLoops = false;
  /** The constant that the export table is copied from. */
  exportTemplate: number | undefined;

  constructor(unit: Unit) {
    this.unit = unit;
    this.settings = unit.settings;
    this.facts = unit.facts;
    this.frame = new Frame(unit.source, this.code, unit.sharedVariables);
    this.constants = new ConstantPool(unit.strings, () => this.tooMuch("constant"));
  }

  /** Attributes the code that follows to the line where `node` starts. */
  at(node: Span): void {
    this.code.position = node.start;
  }

  /** The register of the variable that the expression is, if it is one and has one. */
  registerOf(node: Expression): number | undefined {
    const inner = unwrap(node);
    return inner.kind === "local" ? this.frame.registerOf(inner.variable) : undefined;
  }

  /** Emits an instruction whose second word is the name of a field, method or global. */
  emitNamed(op: Op, a: number, b: number, name: ByteString): void {
    const constant = this.constants.value(name);
    this.code.emit(op, a, b, slotHint(name));
    this.code.emitWord(constant);
  }

  tooMuch(what: string, position = this.code.position): CompileError {
    const message = `Exceeded ${what} limit; simplify the code to compile`;
    return this.unit.source.error("compile", position, message);
  }
}
