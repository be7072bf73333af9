import type { Name, Variable } from "./tree.ts";
import type { TypeDeclaration, TypeScope, TypeSyntax } from "./type-tree.ts";

/** A variable's name and annotation: parsed, but not yet in scope. */
export interface Binding {
  readonly name: Name;
  readonly annotation: TypeSyntax | undefined;
}

export interface Modifiers {
  readonly isConst: boolean;
  readonly isExported: boolean;
}

export const NO_MODIFIERS: Modifiers = { isConst: false, isExported: false };

export interface FunctionScope {
  readonly depth: number;
  readonly isVararg: boolean;
  openLoops: number;
}

/** What names mean at the point that the parser has reached. */
export class Scopes {
  function: FunctionScope = { depth: 0, isVararg: true, openLoops: 0 };
  types: TypeScope = { parent: undefined, declarations: undefined };
  /** A type function cannot see the variables of functions shallower than this. */
  visibleDepth = 0;
  private readonly variables = new Map<string, Variable | undefined>();
  private readonly declared: { name: string; shadowed: Variable | undefined }[] = [];
  private readonly blockStarts: number[] = [];

  openBlock(): void {
    this.blockStarts.push(this.declared.length);
    this.types = { parent: this.types, declarations: undefined };
  }

  closeBlock(): void {
    const start = this.blockStarts.pop()!;
    while (this.declared.length > start) {
      const { name, shadowed } = this.declared.pop()!;
      this.variables.set(name, shadowed);
    }
    this.types = this.types.parent!;
  }

  find(name: string): Variable | undefined {
    return this.variables.get(name);
  }

  declare({ name, annotation }: Binding, modifiers = NO_MODIFIERS): Variable {
    const variable: Variable = {
      name: name.text,
      start: name.start,
      end: name.end,
      annotation,
      functionDepth: this.function.depth,
      isInLoop: this.function.openLoops > 0,
      isConst: modifiers.isConst,
      isExported: modifiers.isExported,
      initializer: undefined,
      isReassigned: false,
    };
    this.declared.push({ name: name.text, shadowed: this.variables.get(name.text) });
    this.variables.set(name.text, variable);
    return variable;
  }

  declareType(declaration: TypeDeclaration): void {
    (this.types.declarations ??= new Map()).set(declaration.name.text, declaration);
  }
}
