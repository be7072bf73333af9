import { Tag } from "../../abi/tags.ts";
import type { Machine } from "../machine.ts";
import { RewindableMap } from "../rewinding.ts";
import type { Class, ClassDefinition, Dynamic } from "../types.ts";
import type { Passage } from "../values/writer.ts";
import { conversionOf, definitionOf, type Definition } from "./definition.ts";
import type { ClassHost, Owner } from "./members.ts";
import { newMetatable } from "./metatable.ts";

interface Declared {
  readonly passage: Passage;
  /** Undefined if the class goes in by value. */
  readonly definition: Definition | undefined;
}

/** The classes that the host has declared to a VM. */
export class Classes {
  readonly #machine: Machine<ClassHost>;
  readonly #byPrototype = new RewindableMap<object, Declared>();

  constructor(machine: Machine<ClassHost>) {
    this.#machine = machine;
    machine.track(this.#byPrototype);
  }

  /** In the order of their declaration, without those that go in by value. */
  get definitions(): Definition[] {
    return [...this.#byPrototype.values()].flatMap(({ definition }) => definition ?? []);
  }

  /** The same, with their metatables. */
  get owners(): Owner[] {
    return [...this.#byPrototype.values()].flatMap(({ definition, passage }) =>
      definition ? { definition, metatable: passage as number } : [],
    );
  }

  define(type: Class<object>, given: ClassDefinition<Dynamic>): void {
    const machine = this.#machine;
    if (typeof type !== "function" || !type.prototype)
      throw new TypeError("defineClass needs a class");
    const { prototype } = type;
    if (this.#byPrototype.has(prototype)) throw new Error(`${type.name} is already defined`);
    if (given.byValue !== undefined) {
      const passage = conversionOf(type, given);
      return this.#byPrototype.set(prototype, { passage, definition: undefined });
    }
    const definition = definitionOf(type, given, this.nearest(prototype)?.definition);
    this.#checkTypeNames(definition);
    const metatable = newMetatable(machine, definition);
    machine.setField(machine.registry, `class ${this.#byPrototype.size}`, Tag.Table, metatable);
    this.#byPrototype.set(prototype, { passage: metatable, definition });
  }

  /** The class that has this prototype, or else its nearest declared ancestor. */
  nearest(prototype: object | null): Declared | undefined {
    if (this.#byPrototype.size === 0) return undefined;
    for (let link = prototype; link; link = Object.getPrototypeOf(link)) {
      const declared = this.#byPrototype.get(link);
      if (declared) return declared;
    }
    return undefined;
  }

  hasNamed(name: string): boolean {
    return this.definitions.some((definition) => definition.name === name);
  }

  /** A name with a capital may be that of a class which is still to be declared. */
  #checkTypeNames({ name: className, methods, properties }: Definition): void {
    const types = [
      ...Array.from(properties, ([key, { type }]) => ({ key, list: [type] })),
      ...Array.from(methods, ([key, { signature }]) => ({
        key,
        list: [...(signature?.parameters ?? []), signature?.rest],
      })),
    ];
    for (const { key, list } of types) {
      const unknown = list
        .flatMap((type) => type?.names ?? [])
        .find((name) => /^[a-z]/.test(name) && name !== className && !this.hasNamed(name));
      if (unknown) throw new TypeError(`${className}.${key} has the unknown type '${unknown}'`);
    }
  }
}
