import { TYPE_HINT_OPTIONAL, TypeHint } from "../../decoder/index.ts";
import type { FunctionExpression, TypeAlias } from "../syntax/tree.ts";
import {
  findDeclaration,
  type Generic,
  type NamedType,
  type TypeSyntax,
} from "../syntax/type-tree.ts";

/** Unions and aliases nested deeper than this say nothing. It also ends a cycle of aliases. */
const MAX_DEPTH = 64;

const PRIMITIVES: ReadonlyMap<string, TypeHint> = new Map([
  ["boolean", TypeHint.Boolean],
  ["number", TypeHint.Number],
  ["integer", TypeHint.Integer],
  ["string", TypeHint.String],
  ["thread", TypeHint.Thread],
  ["buffer", TypeHint.Buffer],
  ["vector", TypeHint.Vector],
  ["any", TypeHint.Any],
  ["unknown", TypeHint.Any],
]);

/** Reduces annotations to the type bytes of bytecode. */
export class TypeHinter {
  private readonly vectorType: string | undefined;
  private readonly aliases = new Map<TypeAlias, number>();

  constructor(vectorType: string | undefined) {
    this.vectorType = vectorType;
  }

  /** Undefined if no annotation says anything. */
  parameterHints({ parameters, generics, isMethod }: FunctionExpression): number[] | undefined {
    const hints = parameters.map(({ annotation }) =>
      annotation ? this.hintOf(annotation, generics) : TypeHint.Any,
    );
    if (hints.every((hint) => hint === TypeHint.Any)) return undefined;
    if (isMethod) hints[0] = TypeHint.Table;
    return hints;
  }

  hintOf(type: TypeSyntax, generics: readonly Generic[] = [], depth = 0): number {
    if (depth > MAX_DEPTH) return TypeHint.Any;
    switch (type.kind) {
      case "namedType":
        return this.hintOfName(type, generics, depth);
      case "singletonType":
        if (type.value === null) return TypeHint.Nil;
        return typeof type.value === "string" ? TypeHint.String : TypeHint.Boolean;
      case "tableType":
        return TypeHint.Table;
      case "functionType":
        return TypeHint.Function;
      case "unionType": {
        const hints = new Set(
          type.members.map((member) => this.hintOf(member, generics, depth + 1)),
        );
        const isOptional = hints.delete(TypeHint.Nil);
        const [only = TypeHint.Any] = hints;
        if (hints.size > 1 || only === TypeHint.Any) return TypeHint.Any;
        return isOptional ? only | TYPE_HINT_OPTIONAL : only;
      }
      default:
        return TypeHint.Any;
    }
  }

  private hintOfName(type: NamedType, generics: readonly Generic[], depth: number): number {
    if (type.module) return TypeHint.Any;
    const declared = findDeclaration(type);
    if (declared?.kind === "record") return TypeHint.Any;
    if (declared) {
      const hint =
        this.aliases.get(declared) ?? this.hintOf(declared.type, declared.generics, depth + 1);
      this.aliases.set(declared, hint);
      return hint;
    }
    const name = type.name.text;
    if (generics.some((generic) => generic.name.text === name)) return TypeHint.Any;
    if (name === this.vectorType) return TypeHint.Vector;
    // A type that the program does not declare is the host's.
    return PRIMITIVES.get(name) ?? TypeHint.Userdata;
  }
}
