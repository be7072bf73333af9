// One walk over a module, which notes what the tree does not say in place: where each variable gets
// its value, what surrounds a function, and which names in types are generic parameters.

import {
  type Assignable,
  type Call,
  type Expression,
  type FunctionExpression,
  type GenericFor,
  type Node,
  type NumericFor,
  type RecordDeclaration,
  type Return,
  unwrap,
  type Variable,
} from "./syntax/tree.ts";
import {
  findDeclaration,
  type Generic,
  type GenericPack,
  type NamedType,
  type TypeArgument,
  type TypeDeclaration,
} from "./syntax/type-tree.ts";
import { forEachChild } from "./syntax/walk.ts";
import { append } from "./maps.ts";

/** One of the values of a list of expressions, the last of which may give several. */
export interface Value {
  readonly kind: "value";
  readonly values: readonly Expression[];
  readonly index: number;
}

export type Origin =
  | Value
  | { readonly kind: "parameter"; readonly function: FunctionExpression; readonly index: number }
  | { readonly kind: "loop"; readonly loop: GenericFor | NumericFor; readonly index: number }
  | { readonly kind: "shape"; readonly declaration: RecordDeclaration };

/** A local, or a global by its name. */
export type Named = Variable | string;

const TYPE_TESTS = ["type", "typeof", "getmetatable"];

export class Survey {
  /** The code that runs, in source order, with each node before its children. */
  readonly nodes: Node[] = [];
  /** For functions and table constructors, which take their meaning from where they stand. */
  readonly parents = new Map<Expression, Node>();
  /** For `...` and `return`. */
  readonly enclosing = new Map<Node, FunctionExpression>();
  readonly returns = new Map<FunctionExpression, Return[]>();
  readonly generics = new Map<NamedType | GenericPack, Generic>();
  /** Names that stand between two records of that name, and so may mean either. */
  readonly ambiguous = new Set<NamedType | GenericPack>();
  /** Those of the top level. */
  readonly types = new Map<string, TypeDeclaration>();
  /** Locals, and names of fields, whose type the program asks for as it runs. */
  readonly tested = new Set<Named>();
  /** Locals with a field that is read or written. */
  readonly indexed = new Set<Variable>();
  /** Calls in `typeof` types too. */
  readonly calls: Call[] = [];
  readonly #declared = new Map<Variable, Origin>();
  /** Undefined stands for a compound assignment. */
  readonly #assigned = new Map<Named, (Value | undefined)[]>();
  readonly #genericsInScope = new Map<string, Generic[]>();
  readonly #recordNames = new Set<string>();
  #function: FunctionExpression;
  #isInType = false;

  constructor(main: FunctionExpression) {
    this.#function = main;
    for (const statement of main.body.statements) {
      if (statement.kind === "typeAlias" || statement.kind === "record") {
        this.types.set(statement.name.text, statement);
      }
    }
    this.#visit(main.body, main);
  }

  /** Where a variable gets its value, if there is only one such place. */
  originOf(variable: Named): Origin | undefined {
    const declared = typeof variable === "string" ? undefined : this.#declared.get(variable);
    const assigned = this.#assigned.get(variable);
    if (!assigned) return declared;
    const isDeclaredAhead = !declared || (declared.kind === "value" && !declared.values.length);
    return isDeclaredAhead && assigned.length === 1 ? assigned[0] : undefined;
  }

  /** `print` or `table.insert`, for a global or a field of one that the module leaves alone. */
  builtinName(node: Expression): string | undefined {
    const root = node.kind === "field" ? node.object : node;
    if (root.kind !== "global" || this.#assigned.has(root.name)) return undefined;
    return node.kind === "field" ? `${root.name}.${node.name.text}` : root.name;
  }

  #visit(node: Node, parent: Node): void {
    if (!this.#isInType) this.nodes.push(node);
    if (node.kind === "function" || node.kind === "table") this.parents.set(node, parent);
    if (node.kind === "function") return this.#visitFunction(node, parent);
    this.#note(node);
    forEachChild(node, (child) => this.#visit(child, node));
  }

  #note(node: Node): void {
    switch (node.kind) {
      case "localDeclaration":
        return this.#declare(node.variables, (index) => valueOf(node.values, index));
      case "localFunction":
        return this.#declare([node.variable], () => valueOf([node.value]));
      case "numericFor":
      case "genericFor": {
        const variables = node.kind === "numericFor" ? [node.variable] : node.variables;
        return this.#declare(variables, (index) => ({ kind: "loop", loop: node, index }));
      }
      case "record":
        this.#recordNames.add(node.name.text);
        this.#declare([node.variable], () => ({ kind: "shape", declaration: node }));
        return this.#withGenerics(node.generics, () => {
          for (const field of node.fields) this.#visitType(field.type);
        });
      case "typeAlias":
        return this.#withGenerics(node.generics, () => this.#visitType(node.type));
      case "assignment":
        return node.targets.forEach((to, index) => this.#assign(to, valueOf(node.values, index)));
      case "functionDeclaration":
        return this.#assign(node.target, valueOf([node.value]));
      case "compoundAssignment":
        return this.#assign(node.target, undefined);
      case "return":
        append(this.returns, this.#function, node);
        return void this.enclosing.set(node, this.#function);
      case "varargs":
        return void this.enclosing.set(node, this.#function);
      case "assertion":
        return this.#visitType(node.type);
      case "instantiation":
      case "methodCall":
        return node.typeArguments?.forEach((type) => this.#visitType(type));
      case "field":
        if (node.object.kind === "local") this.indexed.add(node.object.variable);
        return;
      case "call":
        return this.#noteCall(node);
    }
  }

  #noteCall(call: Call): void {
    this.calls.push(call);
    const { callee, arguments: values } = call;
    if (callee.kind !== "global" || !TYPE_TESTS.includes(callee.name) || !values[0]) return;
    const subject = unwrap(values[0]);
    if (subject.kind === "local") this.tested.add(subject.variable);
    if (subject.kind === "field") this.tested.add(subject.name.text);
  }

  #declare(variables: readonly Variable[], originAt: (index: number) => Origin): void {
    variables.forEach((variable, index) => {
      this.#declared.set(variable, originAt(index));
      this.#visitType(variable.annotation);
    });
  }

  #assign(target: Assignable, value: Value | undefined): void {
    if (target.kind === "local") append(this.#assigned, target.variable, value);
    if (target.kind === "global") append(this.#assigned, target.name, value);
  }

  #visitFunction(node: FunctionExpression, parent: Node): void {
    const outer = this.#function;
    this.#function = node;
    this.#withGenerics([...this.#recordGenerics(node, parent), ...node.generics], () => {
      this.#declare(node.parameters, (index) => ({ kind: "parameter", function: node, index }));
      this.#visitType(node.varargType);
      this.#visitType(node.returnType);
      this.#visit(node.body, node);
    });
    this.#function = outer;
  }

  /** A method of a generic record may name the record's parameters. */
  #recordGenerics(node: FunctionExpression, parent: Node): readonly Generic[] {
    if (!node.isMethod || parent.kind !== "functionDeclaration") return [];
    const { target } = parent;
    if (target.kind !== "field" || target.object.kind !== "local") return [];
    const origin = this.#declared.get(target.object.variable);
    return origin?.kind === "shape" ? origin.declaration.generics : [];
  }

  #withGenerics(generics: readonly Generic[], visit: () => void): void {
    for (const generic of generics) {
      this.#visitType(generic.default);
      append(this.#genericsInScope, generic.name.text, generic);
    }
    visit();
    for (const { name } of generics) this.#genericsInScope.get(name.text)!.pop();
  }

  #visitType(type: TypeArgument | undefined): void {
    switch (type?.kind) {
      case "namedType":
        if (!type.module) this.#noteName(type);
        return type.typeArguments?.forEach((argument) => this.#visitType(argument));
      case "genericPack":
        return this.#noteName(type);
      case "variadicPack":
        return this.#visitType(type.type);
      case "typeList":
        for (const item of type.items) this.#visitType(item.type);
        return this.#visitType(type.tail);
      case "tableType":
        for (const field of type.fields) this.#visitType(field.type);
        this.#visitType(type.indexer?.key);
        return this.#visitType(type.indexer?.value);
      case "functionType":
        return this.#withGenerics(type.generics, () => {
          this.#visitType(type.parameters);
          this.#visitType(type.returnType);
        });
      case "unionType":
      case "intersectionType":
        return type.members.forEach((member) => this.#visitType(member));
      case "typeofType": {
        const wasInType = this.#isInType;
        this.#isInType = true;
        this.#visit(type.expression, this.#function);
        this.#isInType = wasInType;
      }
    }
  }

  #noteName(type: NamedType | GenericPack): void {
    const name = type.name.text;
    const declaration = type.kind === "namedType" ? findDeclaration(type) : undefined;
    const isAhead = declaration?.kind === "record" && declaration.start > type.start;
    if (isAhead && this.#recordNames.has(name)) this.ambiguous.add(type);
    const generic = this.#genericsInScope.get(name)?.at(-1);
    if (!generic) return;
    // An alias in the body of a generic function hides the function's parameter.
    const { body } = this.#function;
    const isInside = declaration && this.#function.depth > 0 && declaration.start >= body.start;
    if (!isInside || declaration.start < generic.name.start) this.generics.set(type, generic);
  }
}

export function valueOf(values: readonly Expression[], index = 0): Value {
  return { kind: "value", values, index };
}

/** The `name` of `object.name` and of `object["name"]`. */
export function memberName(node: Expression): string | undefined {
  if (node.kind === "field") return node.name.text;
  return node.kind === "index" ? stringIn(node.key) : undefined;
}

export function stringIn(node: Expression | undefined): string | undefined {
  return node?.kind === "literal" && typeof node.value === "string" ? node.value : undefined;
}
