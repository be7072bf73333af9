// The checker shares the compiler's parser, and copies its tree into plain objects.

import { OFFSETS as AT } from "../../../generated/tree-layout.ts";
import { withFrontEnd } from "../../host/front-end.ts";
import { ItemKind, Kind } from "../../wasm/kinds.ts";
import type {
  Block,
  Expression,
  FunctionExpression,
  Node,
  RecordDeclaration,
  Statement,
  TableItem,
  TypeAlias,
  Variable,
} from "./tree.ts";
import { type Address, TreeMemory } from "./tree-memory.ts";
import type { Access, Generic, SingletonType, TypeArgument, TypeScope } from "./type-tree.ts";

const ITEM_KINDS = {
  [ItemKind.Positional]: "positional",
  [ItemKind.Named]: "named",
  [ItemKind.Keyed]: "keyed",
};

const EMPTY_BLOCK: Block = { kind: "block", start: 0, end: 0, statements: [] };

/**
 * Gives the top level, as the vararg function that it runs as.
 *
 * @throws {CompileError} at the first syntax error.
 */
export function parse(source: Uint8Array | string, isDeclarationFile = false): FunctionExpression {
  return withFrontEnd(undefined, (frontEnd) => {
    const main = frontEnd.parse(source, isDeclarationFile);
    return new TreeReader(new TreeMemory(frontEnd)).read<FunctionExpression>(main);
  });
}

export class TreeReader {
  readonly #memory: TreeMemory;
  readonly #addresses: Map<object, Address> | undefined;
  readonly #variables = new Map<Address, Variable>();
  readonly #scopes = new Map<Address, TypeScope>();

  /** With `addresses` it notes where each node and variable is, and leaves the functions empty. */
  constructor(memory: TreeMemory, addresses?: Map<object, Address>) {
    this.#memory = memory;
    this.#addresses = addresses;
  }

  /** The grammar says which kinds of node can stand in each place, and the caller names them. */
  read<Result extends Node | TypeArgument>(node: Address): Result {
    const kind: Kind = this.#memory.word(node + AT.Node.kind);
    if (kind >= Kind.NamedType) return this.#type(kind, node) as Result;
    const copy = kind < Kind.Block ? this.#expression(kind, node) : this.#statement(kind, node);
    this.#addresses?.set(copy, node);
    return copy as Result;
  }

  #child<Result extends Node | TypeArgument>(field: Address): Result {
    return this.read(this.#memory.word(field));
  }

  #optionalChild<Result extends Node | TypeArgument>(field: Address): Result | undefined {
    return this.#memory.word(field) === 0 ? undefined : this.#child(field);
  }

  #children<Result extends Node | TypeArgument>(field: Address): Result[] {
    const children: Result[] = [];
    for (const node of this.#memory.list(field)) children.push(this.read(node));
    return children;
  }

  #optionalChildren(field: Address): TypeArgument[] | undefined {
    return this.#memory.optional(field, () => this.#children(field));
  }

  // prettier-ignore
  #expression(kind: Kind, node: Address): Expression {
    const memory = this.#memory;
    const { start, end } = memory.span(node);
    switch (kind) {
      case Kind.Literal:
        return { kind: "literal", start, end, value: memory.value(node + AT.Literal.literal) };
      case Kind.Local:
        return { kind: "local", start, end,
          variable: this.#variable(memory.word(node + AT.LocalReference.variable)) };
      case Kind.Global:
        return { kind: "global", start, end,
          name: memory.text(memory.word(node + AT.GlobalReference.name)) };
      case Kind.Field:
        return { kind: "field", start, end,
          object: this.#child(node + AT.FieldAccess.object),
          name: memory.name(node + AT.FieldAccess.name) };
      case Kind.Index:
        return { kind: "index", start, end,
          object: this.#child(node + AT.IndexAccess.object),
          key: this.#child(node + AT.IndexAccess.key) };
      case Kind.Call:
        return { kind: "call", start, end,
          callee: this.#child(node + AT.Call.callee),
          arguments: this.#children(node + AT.Call.values) };
      case Kind.MethodCall:
        return { kind: "methodCall", start, end,
          object: this.#child(node + AT.Call.callee),
          name: memory.name(node + AT.Call.method),
          typeArguments: this.#optionalChildren(node + AT.Call.typeArguments),
          arguments: this.#children(node + AT.Call.values) };
      case Kind.Function:
        return this.#function(node);
      case Kind.Table:
        return { kind: "table", start, end,
          items: memory.list(node + AT.TableConstructor.items).map((item) => this.#item(item)) };
      case Kind.Unary:
        return { kind: "unary", start, end,
          operator: memory.operator(node + AT.Unary.operator),
          operand: this.#child(node + AT.Unary.operand) };
      case Kind.Binary:
        return { kind: "binary", start, end,
          operator: memory.operator(node + AT.Binary.operator),
          left: this.#child(node + AT.Binary.left),
          right: this.#child(node + AT.Binary.right) };
      case Kind.Conditional:
        return { kind: "conditional", start, end,
          condition: this.#child(node + AT.Conditional.condition),
          whenTrue: this.#child(node + AT.Conditional.whenTrue),
          whenFalse: this.#child(node + AT.Conditional.whenFalse) };
      case Kind.Interpolation:
        return { kind: "interpolation", start, end,
          texts: memory.list(node + AT.Interpolation.texts).map(memory.text),
          expressions: this.#children(node + AT.Interpolation.expressions) };
      case Kind.Parenthesized:
        return { kind: "parenthesized", start, end, inner: this.#child(node + AT.Wrapper.inner) };
      case Kind.Assertion:
        return { kind: "assertion", start, end,
          inner: this.#child(node + AT.Wrapper.inner),
          type: this.read(memory.list(node + AT.Wrapper.types)[0]!) };
      case Kind.Instantiation:
        return { kind: "instantiation", start, end,
          inner: this.#child(node + AT.Wrapper.inner),
          typeArguments: this.#children(node + AT.Wrapper.types) };
      default:
        return { kind: "varargs", start, end };
    }
  }

  #item(item: Address): TableItem {
    return {
      kind: ITEM_KINDS[this.#memory.word(item + AT.TableItem.kind) as ItemKind],
      key: this.#optionalChild(item + AT.TableItem.key),
      value: this.#child(item + AT.TableItem.value),
    } as TableItem;
  }

  #function(node: Address): FunctionExpression {
    const memory = this.#memory;
    const at = AT.FunctionExpression;
    const { start, end } = memory.span(node);
    const name = memory.optional(node + at.name, memory.text);
    const depth = memory.word(node + at.depth);
    // prettier-ignore
    if (this.#addresses && depth > 0)
      return { kind: "function", start, end, name, depth, attributes: [], generics: [], isMethod: false,
        parameters: [], isVararg: false, varargType: undefined, returnType: undefined, body: EMPTY_BLOCK };
    return {
      kind: "function",
      start,
      end,
      name,
      depth,
      attributes: memory.list(node + at.attributes).map((attribute) => ({
        ...memory.span(attribute),
        name: memory.text(memory.word(attribute + AT.Attribute.name)),
        arguments: this.#children(attribute + AT.Attribute.values),
      })),
      generics: this.#generics(node + at.generics),
      isMethod: memory.flag(node + at.isMethod),
      parameters: this.#variablesIn(node + at.parameters),
      isVararg: memory.flag(node + at.isVararg),
      varargType: this.#optionalChild(node + at.varargType),
      returnType: this.#optionalChild(node + at.returnType),
      body: this.#child(node + at.body),
    };
  }

  /** Its declaration sets the initializer. */
  #variable(address: Address): Variable {
    const known = this.#variables.get(address);
    if (known) return known;
    const memory = this.#memory;
    const at = AT.Variable;
    const variable: Variable = {
      name: memory.text(memory.word(address + at.name)),
      ...memory.span(address),
      annotation: this.#optionalChild(address + at.annotation),
      functionDepth: memory.word(address + at.functionDepth),
      isInLoop: memory.flag(address + at.isInLoop),
      isConst: memory.flag(address + at.isConst),
      isExported: memory.flag(address + at.isExported),
      isGlobal: memory.flag(address + at.isGlobal),
      initializer: undefined,
      isReassigned: memory.flag(address + at.isReassigned),
    };
    this.#variables.set(address, variable);
    this.#addresses?.set(variable, address);
    return variable;
  }

  #variablesIn(field: Address): Variable[] {
    return this.#memory.list(field).map((variable) => this.#variable(variable));
  }

  // prettier-ignore
  #statement(kind: Kind, node: Address): Statement {
    const memory = this.#memory;
    const { start, end } = memory.span(node);
    switch (kind) {
      case Kind.Block:
        return { kind: "block", start, end, statements: this.#children(node + AT.Block.statements) };
      case Kind.LocalDeclaration: {
        const variables = this.#variablesIn(node + AT.LocalDeclaration.variables);
        const values = this.#children<Expression>(node + AT.LocalDeclaration.values);
        variables.forEach((variable, index) => (variable.initializer = values[index]));
        return { kind: "localDeclaration", start, end, variables, values };
      }
      case Kind.LocalFunction: {
        const variable = this.#variable(memory.word(node + AT.LocalFunction.variable));
        const value = this.#child<FunctionExpression>(node + AT.LocalFunction.value);
        variable.initializer = value;
        return { kind: "localFunction", start, end, variable, value };
      }
      case Kind.FunctionDeclaration:
        return { kind: "functionDeclaration", start, end,
          target: this.#child(node + AT.FunctionDeclaration.target),
          value: this.#child(node + AT.FunctionDeclaration.value) };
      case Kind.Assignment:
        return { kind: "assignment", start, end,
          targets: this.#children(node + AT.Assignment.targets),
          values: this.#children(node + AT.Assignment.values) };
      case Kind.CompoundAssignment:
        return { kind: "compoundAssignment", start, end,
          operator: memory.operator(node + AT.CompoundAssignment.operator),
          target: this.#child(node + AT.CompoundAssignment.target),
          value: this.#child(node + AT.CompoundAssignment.value) };
      case Kind.CallStatement:
        return { kind: "callStatement", start, end, call: this.#child(node + AT.CallStatement.call) };
      case Kind.If:
        return { kind: "if", start, end,
          condition: this.#child(node + AT.If.condition),
          body: this.#child(node + AT.If.body),
          otherwise: this.#optionalChild(node + AT.If.otherwise) };
      case Kind.While:
      case Kind.Repeat:
        return { kind: kind === Kind.While ? "while" : "repeat", start, end,
          body: this.#child<Block>(node + AT.ConditionalLoop.body),
          condition: this.#child<Expression>(node + AT.ConditionalLoop.condition) };
      case Kind.NumericFor: {
        const [variable] = this.#variablesIn(node + AT.For.variables);
        const [from, to, step] = this.#children<Expression>(node + AT.For.values);
        return { kind: "numericFor", start, end, variable: variable!, from: from!, to: to!, step,
          body: this.#child(node + AT.For.body) };
      }
      case Kind.GenericFor:
        return { kind: "genericFor", start, end,
          variables: this.#variablesIn(node + AT.For.variables),
          values: this.#children(node + AT.For.values),
          body: this.#child(node + AT.For.body) };
      case Kind.Return:
        return { kind: "return", start, end, values: this.#children(node + AT.Return.values) };
      case Kind.Record:
      case Kind.TypeAlias: {
        const declaration = kind === Kind.Record ? this.#record(node) : this.#alias(node);
        const scope = this.#scope(memory.word(node + AT.TypeDeclaration.scope));
        (scope.declarations ??= new Map()).set(declaration.name.text, declaration);
        return declaration;
      }
      case Kind.TypeFunction:
        return { kind: "typeFunction", start, end,
          name: memory.name(node + AT.TypeFunction.name),
          isExported: memory.flag(node + AT.TypeFunction.isExported),
          value: this.#child(node + AT.TypeFunction.value) };
      default:
        return { kind: kind === Kind.Break ? "break" : "continue", start, end };
    }
  }

  #record(node: Address): RecordDeclaration {
    const memory = this.#memory;
    const at = AT.RecordDeclaration;
    return {
      kind: "record",
      ...memory.span(node),
      name: memory.name(node + at.name),
      variable: this.#variable(memory.word(node + at.variable)),
      isExported: memory.flag(node + at.isExported),
      generics: this.#generics(node + at.generics),
      form: memory.flag(node + at.isPositional) ? "positional" : "named",
      fields: memory.list(node + at.fields).map((field) => ({
        ...memory.span(field),
        name: memory.name(field + AT.RecordField.name),
        type: this.#optionalChild(field + AT.RecordField.type),
      })),
    };
  }

  #alias(node: Address): TypeAlias {
    const memory = this.#memory;
    return {
      kind: "typeAlias",
      ...memory.span(node),
      name: memory.name(node + AT.TypeAlias.name),
      isExported: memory.flag(node + AT.TypeAlias.isExported),
      generics: this.#generics(node + AT.TypeAlias.generics),
      type: this.#child(node + AT.TypeAlias.type),
    };
  }

  #scope(address: Address): TypeScope {
    let scope = this.#scopes.get(address);
    if (!scope) {
      const parent = this.#memory.word(address + AT.TypeScope.parent);
      scope = { parent: parent === 0 ? undefined : this.#scope(parent), declarations: undefined };
      this.#scopes.set(address, scope);
    }
    return scope;
  }

  #generics(field: Address): Generic[] {
    return this.#memory.list(field).map((generic) => ({
      name: this.#memory.name(generic + AT.Generic.name),
      isPack: this.#memory.flag(generic + AT.Generic.isPack),
      default: this.#optionalChild(generic + AT.Generic.fallback),
    }));
  }

  // prettier-ignore
  #type(kind: Kind, node: Address): TypeArgument {
    const memory = this.#memory;
    const { start, end } = memory.span(node);
    switch (kind) {
      case Kind.NamedType: {
        const name = memory.optionalName(node + AT.NamedType.qualifier);
        const variable = memory.optional(node + AT.NamedType.variable, (at) => this.#variable(at));
        return { kind: "namedType", start, end,
          module: name && { name, variable },
          name: memory.name(node + AT.NamedType.name),
          typeArguments: this.#optionalChildren(node + AT.NamedType.typeArguments),
          scope: this.#scope(memory.word(node + AT.NamedType.scope)) };
      }
      case Kind.SingletonType:
        return { kind: "singletonType", start, end,
          value: memory.value(node + AT.SingletonType.value) as SingletonType["value"] };
      case Kind.TypeofType:
        return { kind: "typeofType", start, end,
          expression: this.#child(node + AT.TypeofType.expression) };
      case Kind.TableType:
        return { kind: "tableType", start, end,
          isExtern: memory.flag(node + AT.TableType.isExtern),
          fields: memory.list(node + AT.TableType.fields).map((field) => ({
            access: this.#access(field),
            name: memory.name(field + AT.TypeEntry.name),
            type: this.#child(field + AT.TypeEntry.type) })),
          indexer: memory.optional(node + AT.TableType.indexer, (indexer) => ({
            access: this.#access(indexer),
            key: this.#optionalChild(indexer + AT.TypeEntry.key),
            value: this.#child(indexer + AT.TypeEntry.type) })) };
      case Kind.FunctionType:
        return { kind: "functionType", start, end,
          generics: this.#generics(node + AT.FunctionType.generics),
          parameters: this.#child(node + AT.FunctionType.parameters),
          returnType: this.#child(node + AT.FunctionType.returnType) };
      case Kind.TypeList:
        return { kind: "typeList", start, end,
          items: memory.list(node + AT.TypeList.items).map((item) => ({
            name: memory.optionalName(item + AT.TypeEntry.name),
            type: this.#child(item + AT.TypeEntry.type) })),
          tail: this.#optionalChild(node + AT.TypeList.tail) };
      case Kind.VariadicPack:
        return { kind: "variadicPack", start, end, type: this.#child(node + AT.VariadicPack.type) };
      case Kind.GenericPack:
        return { kind: "genericPack", start, end, name: memory.name(node + AT.GenericPack.name) };
      default:
        return { kind: kind === Kind.UnionType ? "unionType" : "intersectionType", start, end,
          members: this.#children(node + AT.CompositeType.members) };
    }
  }

  #access(entry: Address): Access {
    return this.#memory.optional(entry + AT.TypeEntry.access, this.#memory.text) as Access;
  }
}
