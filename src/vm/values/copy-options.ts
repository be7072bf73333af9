import { checkNames } from "../checks.ts";
import type { ContainerKind, CopyOptions } from "../types.ts";

/** What is left of a path of `at`, and what the table at its end becomes. */
interface Rule {
  readonly steps: readonly string[];
  readonly kind: ContainerKind;
}

const ANY_KEY = "*";
const KEYED_KINDS = ["object", "map"];
const KINDS = ["array", ...KEYED_KINDS];

/** What a table becomes, by the keys that it has. */
export interface Kinds {
  readonly empty: ContainerKind;
  readonly list: ContainerKind;
  readonly named: ContainerKind;
  readonly mixed: ContainerKind;
}

export interface CopyPlan {
  readonly kinds: Kinds;
  readonly root: Place | undefined;
  /** Buffers become arrays of numbers. */
  readonly isForJson: boolean;
}

/** A place in a copy that the paths of `at` lead to, or through. */
export class Place {
  /** Undefined if no path ends here. */
  readonly kind: ContainerKind | undefined;
  readonly #byKey = new Map<string, Place>();

  /** Of two rules for one place, the earlier holds. */
  constructor(rules: readonly Rule[]) {
    this.kind = rules.find(({ steps }) => steps.length === 0)?.kind;
    for (const key of new Set(rules.flatMap(({ steps }) => steps.slice(0, 1)))) {
      const following = (step: string): Rule[] =>
        rules.flatMap(({ steps, kind }) =>
          steps[0] === step ? { steps: steps.slice(1), kind } : [],
        );
      const exact = key === ANY_KEY ? [] : following(key);
      this.#byKey.set(key, new Place([...exact, ...following(ANY_KEY)]));
    }
  }

  under(key: unknown): Place | undefined {
    const isSpelt = typeof key === "string" || typeof key === "number";
    return (isSpelt && this.#byKey.get(String(key))) || this.#byKey.get(ANY_KEY);
  }
}

export const DEFAULT_PLAN = planOf({});
export const JSON_PLAN: CopyPlan = { ...planOf({ mixed: "object" }), isForJson: true };

export function planOf(options: CopyOptions): CopyPlan {
  checkNames("option", options, ["tables", "empty", "mixed", "at"]);
  const tables = checkKind("tables", options.tables, KEYED_KINDS);
  const kinds: Kinds = {
    empty: checkKind("empty", options.empty, KINDS) ?? tables ?? "array",
    list: tables ?? "array",
    named: tables ?? "object",
    mixed: checkKind("mixed", options.mixed, KEYED_KINDS) ?? tables ?? "map",
  };
  return {
    kinds,
    root: options.at === undefined ? undefined : rootOf(options.at),
    isForJson: false,
  };
}

function rootOf(at: NonNullable<CopyOptions["at"]>): Place {
  if (typeof at !== "object" || at === null) throw new TypeError("at must be an object of paths");
  const rules = Object.entries(at).flatMap(([path, given]) => {
    const kind = checkKind(`at[${JSON.stringify(path)}]`, given, KINDS);
    return kind ? { steps: path === "" ? [] : path.split("."), kind } : [];
  });
  return new Place(rules);
}

function checkKind(
  option: string,
  kind: ContainerKind | undefined,
  known: readonly string[],
): ContainerKind | undefined {
  if (kind === undefined || known.includes(kind)) return kind;
  throw new TypeError(`${option} must be "${known.join('" or "')}", not ${String(kind)}`);
}
