// What files of declarations say of the host: its globals, its types and its modules.

import type { Variable } from "./syntax/tree.ts";
import type { TypeDeclaration } from "./syntax/type-tree.ts";
import type { Module } from "./project.ts";
import type { Type } from "./types.ts";

/** The table type whose fields are what `require` gives for their names. */
export const HOST_MODULES = "HostModules";

export function isDeclarationFile(name: string): boolean {
  return /\.d\.luau?$/i.test(name);
}

/** Of two declarations of one name, the later holds. */
export class Declarations {
  readonly globals = new Map<string, { readonly home: Module; readonly variable: Variable }>();
  readonly types = new Map<
    string,
    { readonly home: Module; readonly declaration: TypeDeclaration }
  >();
  readonly #files = new Set<Module>();

  add(home: Module): void {
    this.#files.add(home);
    for (const [name, declaration] of home.survey.types)
      this.types.set(name, { home, declaration });
    for (const statement of home.main.body.statements) {
      const variable = statement.kind === "localDeclaration" ? statement.variables[0] : undefined;
      if (variable?.isGlobal) this.globals.set(variable.name, { home, variable });
    }
  }

  /** Whether it is a function type or a table type that is written in such a file. */
  has(type: Type | undefined): boolean {
    return (
      (type?.kind === "function" || type?.kind === "declared") && this.#files.has(type.scope.module)
    );
  }
}

export function isExtern(type: Type | undefined): boolean {
  return type?.kind === "declared" && type.syntax.isExtern;
}
