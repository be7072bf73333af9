// Instances of a declared class are userdata. Scripts see the declaration and nothing else: no name
// that a script supplies is ever looked up on a JavaScript object.

import type { Address } from "../../bridge/core.ts";
import { Tag } from "../../abi/tags.ts";
import type { HostFunction, Machine } from "../machine.ts";
import { RewindableMap } from "../rewinding.ts";
import type { Writer } from "../values/writer.ts";
import { calling, type CallbackHost } from "./callbacks.ts";
import type { Boundary } from "./calls.ts";
import type { Accessor, Class, ClassDefinition, Dynamic, Method } from "../types.ts";

const BINARY_OPERATORS = "add sub mul div idiv mod pow concat eq lt le".split(" ");
const OTHER_OPERATORS = "unm len tostring call".split(" ");

interface Declared {
  readonly metatable: Address;
  /** With what it inherits. */
  readonly definition: Required<ClassDefinition<Dynamic>>;
}

export class Classes {
  readonly #machine: Machine<CallbackHost>;
  readonly #writer: Writer;
  readonly #byPrototype = new RewindableMap<object, Declared>();

  constructor(machine: Machine<CallbackHost>, writer: Writer) {
    this.#machine = machine;
    this.#writer = writer;
    machine.track(this.#byPrototype);
  }

  define(type: Class<object>, own: ClassDefinition<Dynamic>): void {
    const { prototype } = type;
    if (typeof type !== "function" || !prototype) throw new TypeError("defineClass needs a class");
    if (this.#byPrototype.has(prototype)) throw new Error(`${type.name} is already defined`);
    const inherited = this.#nearest(prototype)?.definition;
    const definition = {
      name: own.name ?? type.name,
      methods: { ...inherited?.methods, ...own.methods },
      properties: { ...inherited?.properties, ...own.properties },
      operators: { ...inherited?.operators, ...own.operators },
    };
    const metatable = this.#buildMetatable(type, definition);
    this.#byPrototype.set(prototype, { metatable, definition });
  }

  /** The same instance is the same userdata for as long as scripts can tell. */
  userdataFor(instance: object): Address | undefined {
    const { core, hostObjects } = this.#machine;
    const declared = this.#nearest(instance);
    if (!declared) return undefined;
    return (
      hostObjects.find(instance) ??
      hostObjects.add(instance, instance, (id) => core.newUserdata(id, declared.metatable))
    );
  }

  #nearest(object: object): Declared | undefined {
    for (let link = object; (link = Object.getPrototypeOf(link));) {
      const declared = this.#byPrototype.get(link);
      if (declared) return declared;
    }
    return undefined;
  }

  #buildMetatable(type: Class<object>, definition: Declared["definition"]): Address {
    const machine = this.#machine;
    const { core, heap } = machine;
    const define = (table: Address, key: string, body: HostFunction<CallbackHost>): void =>
      machine.setField(table, key, Tag.Function, machine.newHostFunction(key, body));

    const methods = core.newTable(0, 0) >>> 0;
    for (const [key, method] of Object.entries(definition.methods)) {
      define(methods, key, calling(checkedMethod(type, definition.name, key, method)));
    }
    const metatable = core.newTable(0, 0) >>> 0;
    for (const [key, operator] of Object.entries(definition.operators)) {
      define(metatable, `__${key}`, calling(checkedOperator(type, definition.name, key, operator)));
    }

    const accessors = new Map(
      Object.entries(definition.properties).map(([key, property]) => [
        key,
        checkedAccessor(type, definition.name, key, accessorFor(definition.name, key, property)),
      ]),
    );
    // Through a table, method calls are cached and compiled as those of Luau's own classes are.
    if (accessors.size === 0) machine.setField(metatable, "__index", Tag.Table, methods);
    else define(metatable, "__index", guarded(readMember, methods, accessors));
    define(metatable, "__newindex", guarded(assignMember, definition.name, accessors));
    machine.setField(metatable, "methods", Tag.Table, methods);
    machine.setField(metatable, "__type", Tag.String, this.#writer.intern(definition.name));
    machine.setField(metatable, "__metatable", Tag.String, heap.intern("The metatable is locked"));
    machine.setField(machine.registry, `class ${this.#byPrototype.size}`, Tag.Table, metatable);
    return metatable;
  }
}

type Accessors = ReadonlyMap<unknown, Accessor<Dynamic>>;

/** Forks share a class's host functions, so none may be a closure that can see a VM. */
function guarded<Args extends unknown[]>(
  body: (boundary: Boundary, ...args: Args) => number,
  ...args: Args
): HostFunction<CallbackHost> {
  return ({ host: { callbacks } }) => callbacks.guard(() => body(callbacks.boundary, ...args));
}

function readMember(
  { machine, reader, writer }: Boundary,
  methods: Address,
  accessors: Accessors,
): number {
  const { core, heap, stack } = machine;
  if (heap.tagOf(stack.at(2)) !== Tag.String) return 0;
  const method = core.findField(methods, heap.objectOf(stack.at(2))) >>> 0;
  if (heap.tagOf(method) !== Tag.Nil) return stack.pushCopy(method);
  writer.push(accessors.get(reader.read(stack.at(2)))?.get(reader.read(stack.at(1))));
  return 1;
}

function assignMember(
  { machine, reader }: Boundary,
  className: string,
  accessors: Accessors,
): number {
  const { heap, stack } = machine;
  const key = heap.tagOf(stack.at(2)) === Tag.String ? reader.read(stack.at(2)) : "?";
  const accessor = accessors.get(key);
  if (!accessor) return stack.failAtCaller(`${className} has no property '${key}'`);
  if (!accessor.set) return stack.failAtCaller(`property '${key}' of ${className} is read-only`);
  accessor.set(reader.read(stack.at(1)), reader.read(stack.at(3)));
  return 0;
}

function checkedMethod(
  type: Class<object>,
  className: string,
  key: string,
  method: true | Method<Dynamic>,
): Method<Dynamic> {
  if (method !== true && typeof method !== "function") {
    throw new TypeError(`the method ${className}.${key} must be declared as true or a function`);
  }
  return (self, ...args) => {
    if (self instanceof type) {
      return method === true ? (self as Dynamic)[key](...args) : method(self, ...args);
    }
    throw new TypeError(`'${key}' needs a ${className} as its first argument; call it with ':'`);
  };
}

/** `debug.info` can give a script any metamethod, to call with whatever it likes. */
function checkedAccessor(
  type: Class<object>,
  className: string,
  key: string,
  accessor: Accessor<Dynamic>,
): Accessor<Dynamic> {
  const check = (method: Method<Dynamic>): Method<Dynamic> =>
    checkedMethod(type, className, key, method);
  return {
    get: check((self) => accessor.get(self)),
    set: accessor.set && check((self, value) => accessor.set!(self, value)),
  };
}

function checkedOperator(
  type: Class<object>,
  className: string,
  key: string,
  operator: unknown,
): Function {
  if (!BINARY_OPERATORS.includes(key) && !OTHER_OPERATORS.includes(key)) {
    const known = [...BINARY_OPERATORS, ...OTHER_OPERATORS].join(", ");
    throw new TypeError(`${className} declares the operator "${key}"; there are only ${known}`);
  }
  if (typeof operator !== "function") {
    throw new TypeError(`the operator "${key}" of ${className} must be a function`);
  }
  if (BINARY_OPERATORS.includes(key)) return operator;
  // Luau passes the operand of these twice, or with a nil.
  const isUnary = key === "unm" || key === "len";
  return checkedMethod(
    type,
    className,
    key,
    isUnary ? (self) => operator(self) : (operator as Method<Dynamic>),
  );
}

function accessorFor(
  className: string,
  key: string,
  property: "read" | "write" | Accessor<Dynamic>,
): Accessor<Dynamic> {
  const get = (self: Dynamic): unknown => self[key];
  if (property === "read") return { get };
  if (property === "write") return { get, set: (self, value) => void (self[key] = value) };
  if (typeof property?.get === "function") return property;
  throw new TypeError(`the property ${className}.${key} must be "read", "write" or { get, set? }`);
}
