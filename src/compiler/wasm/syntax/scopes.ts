// What names mean at the point that the parser has reached. Each name points at its variable, and each
// variable at the one that it shadows.

import { List } from "../support/list";
import { TextMap } from "../support/text-map";
import { TypeDeclaration, TypeScope } from "./type-tree";
import { Variable } from "./tree";

@unmanaged
export class FunctionScope {
  openLoops: i32 = 0;

  constructor(
    readonly depth: i32,
    readonly isVararg: bool,
    /** A type function cannot see the variables of functions shallower than this. */
    public visibleDepth: i32,
  ) {}
}

@unmanaged
export class Scopes {
  /** The function that is being parsed. */
  current: FunctionScope = new FunctionScope(0, true, 0);
  types: TypeScope = new TypeScope(null);
  isDeclarationFile: bool = false;
  hasTopLevelReturn: bool = false;
  /** Records do not count, since a module that exports them may still return. */
  exportsValues: bool = false;
  private readonly declared: List<Variable> = new List<Variable>();

  /** Returns the value to give `closeBlock`. */
  openBlock(): i32 {
    this.types = new TypeScope(this.types);
    return this.declared.length;
  }

  closeBlock(mark: i32): void {
    while (this.declared.length > mark) {
      const variable = this.declared.pop();
      variable.name.variable = variable.shadowed;
    }
    this.types = this.types.parent!;
  }

  bind(variable: Variable): void {
    variable.functionDepth = this.current.depth;
    variable.isInLoop = this.current.openLoops > 0;
    variable.shadowed = variable.name.variable;
    variable.name.variable = variable;
    this.declared.push(variable);
  }

  bindAll(variables: List<Variable>): void {
    for (let index = 0; index < variables.length; index++) this.bind(variables.at(index));
  }

  declareType(declaration: TypeDeclaration): void {
    const types = this.types;
    if (!types.declarations) types.declarations = new TextMap<TypeDeclaration>();
    types.declarations!.set(declaration.name.text, declaration);
    declaration.scope = types;
  }
}

export let scopes!: Scopes;

export function resetScopes(): void {
  scopes = new Scopes();
}
