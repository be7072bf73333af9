// The instances that their classes save. One's data may have others, which are then loaded before it.

import type { Address } from "../../bridge/core.ts";
import type { Definition } from "../classes/definition.ts";
import { anchorOf } from "../values/handles.ts";
import { DataWriter, readData } from "./class-data.ts";
import { cannotRestore, missing, SaveWriter, type SaveReader } from "./format.ts";
import { withoutTheVm, type Parts } from "./parts.ts";

/** What a reference in an instance's data leads to. */
enum Reference {
  Handle = 0,
  Instance = 1,
  HostValue = 2,
}

interface Saved {
  readonly instance: object;
  readonly definition: Definition;
  /** The userdata through which it was first met. */
  readonly origin: Address;
  readonly data: SaveWriter;
  readonly needs: Saved[];
  readonly number: number;
}

/** What the rest of a save does for its instances. */
export interface Surroundings {
  nameOf(value: object): string | undefined;
  /** Gives its number among the roots. */
  addRoot(object: Address, name: string): number;
  refuse(object: Address, what: string, cause?: unknown): void;
}

function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

export class InstanceWriter {
  readonly #parts: Parts;
  readonly #surroundings: Surroundings;
  readonly #saved = new Map<object, Saved>();
  #unwritten: Saved[] = [];

  constructor(parts: Parts, surroundings: Surroundings) {
    this.#parts = parts;
    this.#surroundings = surroundings;
  }

  /** Its number. Nothing, unless its class saves it. */
  add(instance: object, origin: Address): number | undefined {
    return this.#add(instance, origin)?.number;
  }

  /** Asks for the data of those that have been added, which may add roots. */
  collectData(): void {
    // The loop also visits those that are added while it runs.
    for (const saved of this.#unwritten) {
      const { instance, definition, data, origin } = saved;
      try {
        const value = withoutTheVm(this.#parts, () => definition.saving!.save(instance));
        const writer = new DataWriter(data, (object) => this.#refer(saved, object));
        withoutTheVm(this.#parts, () =>
          writer.write(value, { parent: undefined, key: "its data" }),
        );
      } catch (thrown) {
        this.#surroundings.refuse(
          origin,
          `an instance of ${definition.name}: ${messageOf(thrown)}`,
          thrown,
        );
      }
    }
    this.#unwritten = [];
  }

  /** Each comes after those that it needs. */
  write(output: SaveWriter): void {
    const isWritten = new Map<Saved, boolean>();
    output.varint(this.#saved.size);
    for (const first of this.#saved.values()) {
      for (const stack = [first]; stack.length > 0;) {
        const saved = stack.at(-1)!;
        if (!isWritten.has(saved)) {
          isWritten.set(saved, false);
          for (const needed of saved.needs) {
            if (!isWritten.has(needed)) stack.push(needed);
            else if (!isWritten.get(needed)) return this.#refuseCycle(needed);
          }
        } else if (stack.pop() && !isWritten.get(saved)) {
          isWritten.set(saved, true);
          output.varint(saved.number);
          output.text(saved.definition.name);
          output.block(saved.data.finish());
        }
      }
    }
  }

  #refuseCycle({ origin, definition }: Saved): void {
    this.#surroundings.refuse(
      origin,
      `an instance of ${definition.name}: its data leads back to it`,
    );
  }

  #add(instance: object, origin: Address): Saved | undefined {
    const known = this.#saved.get(instance);
    const definition = this.#parts.machine.host.definitionFor(instance);
    if (known || !definition?.saving) return known;
    const number = this.#saved.size;
    const saved = { instance, definition, origin, data: new SaveWriter(), needs: [], number };
    this.#saved.set(instance, saved);
    this.#unwritten.push(saved);
    return saved;
  }

  #refer(owner: Saved, value: object): (() => void) | undefined {
    const { data, definition, origin, needs } = owner;
    const anchor = anchorOf(value);
    if (anchor) {
      if (anchor.link !== this.#parts.calls.anchors.link)
        throw new TypeError("its data has a handle of another VM");
      const root = this.#surroundings.addRoot(anchor.address, `<data of a ${definition.name}>`);
      return () => (data.byte(Reference.Handle), data.varint(root));
    }
    const name = this.#surroundings.nameOf(value);
    if (name !== undefined) return () => (data.byte(Reference.HostValue), data.text(name));
    const other = this.#add(value, origin);
    if (!other) return undefined;
    needs.push(other);
    return () => (data.byte(Reference.Instance), data.varint(other.number));
  }
}

/** What the rest of a restore does for its instances. */
export interface Referents {
  hostValue(name: string): object;
  /** Reads the number of a root. */
  readHandle(input: SaveReader): unknown;
}

/** Gives the instances by their numbers. */
export function readInstances(parts: Parts, input: SaveReader, referents: Referents): object[] {
  const instances: object[] = [];
  const readReference = (): unknown => {
    const what = "a reference of an instance";
    const kind = input.byte(what);
    if (kind === Reference.HostValue) return referents.hostValue(input.text(what));
    if (kind === Reference.Handle) return referents.readHandle(input);
    return kind === Reference.Instance
      ? input.oneOf(instances, what)
      : input.fail(`${what} has an unknown kind`);
  };
  const classes = new Map(
    parts.classes.definitions.map((definition) => [definition.name, definition]),
  );
  const count = input.count("the instances");
  for (let left = count; left > 0; left--) {
    const number = input.varint("an instance's number");
    if (number >= count || instances[number]) input.fail("two instances have one number");
    const name = input.text("a class's name");
    const saving = classes.get(name)?.saving;
    if (!saving) throw missing(`the class ${name}, with save and load`);
    const size = input.varint("an instance's data");
    const data = input.revisit(
      input.skip(size, "an instance's data"),
      size,
      "an instance's data",
      () => readData(input, readReference),
    );
    instances[number] = load(parts, name, () => saving.load(data));
  }
  return instances;
}

function load(parts: Parts, name: string, action: () => object): object {
  let instance;
  try {
    instance = withoutTheVm(parts, action);
  } catch (thrown) {
    throw cannotRestore(`the load of ${name} has failed: ${messageOf(thrown)}`, thrown);
  }
  if (Object(instance) === instance && parts.machine.host.definitionFor(instance)) return instance;
  throw cannotRestore(`the load of ${name} must give an instance of a class that has been defined`);
}
