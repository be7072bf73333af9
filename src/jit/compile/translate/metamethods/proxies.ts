// Reads and writes that go through `__index`, `__newindex` or `__namecall`.

import { Op, type Instruction } from "../../../../decoder/index.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { SeenAccess } from "../../../../abi/feedback.ts";
import { HostMembers, Metamethod, Tag } from "../../../../abi/tags.ts";
import { Alias } from "../../ir/memory.ts";
import type { Builder } from "../builder/builder.ts";
import { hasTag, loadValue, NIL, type ObjectValue, type Value } from "../builder/values.ts";
import { findSlot, KEY_KINDS, locate, readKey } from "../objects/elements.ts";
import {
  fieldAddress,
  isOneOf,
  MAX_INLINE_SHAPES,
  mayBeOwn,
  receiverOf,
  shapesAt,
} from "../objects/fields.ts";
import { fieldOf, isNotNil, loadScratch, passByAddress } from "../objects/objects.ts";
import {
  handlerOf,
  haveKnownShapes,
  loadEntry,
  metafieldOf,
  ownersLike,
  type Overload,
  type Owners,
} from "./handlers.ts";
import { callMetamethod, requireResult } from "./metamethod-calls.ts";

/** Where an access ends up: at the key's value, or at a function and its first argument. */
interface Destinations {
  atValue(value: Value): void;
  atHandler(handler: ObjectValue, holder: Value): void;
}

export function overloadedRead(b: Builder, instruction: Instruction): Overload | undefined {
  const { op, a } = instruction;
  const isField = hasConstantKey(instruction);
  let receiver = receiverOf(b, instruction);
  const owners = ownersLike(b, receiver);
  if (b.site.schemas || (isField && b.seen & (SeenAccess.String | SeenAccess.Hashed)))
    return undefined;
  if (op === Op.NameCall && !canCallMethods(b, owners)) return undefined;

  const deliver = (value: Value): void => {
    if (op === Op.NameCall) b.write(a + 1, receiver);
    b.write(a, value);
  };
  const atValue = (value: Value): void => {
    if (op === Op.NameCall) b.check(isNotNil(b, value));
    deliver(value);
  };
  const atHandler = (handler: ObjectValue, holder: Value): void => {
    const notes = { keepsTop: isField, note: op === Op.NameCall ? receiver : undefined };
    const [result] = callMetamethod(b, handler, [holder, keyOf(b, instruction)], 1, notes);
    if (op === Op.NameCall) requireResult(b, isNotNil(b, result!), receiver);
    deliver(result!);
  };
  const translate = (): void => {
    const destinations = { atValue, atHandler };
    if (!owners) return routeInCore(b, instruction, receiver, Metamethod.Index, destinations);
    const owner = (receiver = b.expectObject(receiver, owners.tag));
    if (owners.event === Metamethod.NameCall) {
      const handler = handlerOf(b, owner, owners);
      b.setState(
        Layout.State.methodName,
        b.link(b.scope.profile.constants[instruction.aux]!.link!),
      );
      b.noteSideEffect();
      deliver(handler);
    } else if (usesAccessor(b, instruction, owners)) {
      const getter = hostMemberOf(b, instruction, owner, HostMembers.Getters);
      deliver(callMetamethod(b, getter, [owner], 1, { keepsTop: true })[0]!);
    } else if (owners.tag === Tag.Userdata && !b.site.handlers) {
      const readIn = (table: Value): void => {
        const value = entryOf(b, instruction, table);
        b.check(isNotNil(b, value));
        deliver(value);
      };
      const index = metafieldOf(b, owner, owners);
      b.either(
        hasTag(b, index, Tag.Table),
        () => readIn(index),
        () => deliver(hostMemberOf(b, instruction, owner, HostMembers.Methods)),
      );
    } else {
      const own = ownValue(b, instruction, owner, mayBeOwn(shapesAt(b, 0)));
      b.either(
        isNotNil(b, own),
        () => deliver(own),
        () => atHandler(handlerOf(b, owner, owners), owner),
      );
    }
  };
  return { isOnlyWay: true, translate };
}

function entryOf(b: Builder, instruction: Instruction, table: Value): Value {
  return loadEntry(b, findSlot(b, b.expectObject(table, Tag.Table), keyOf(b, instruction)));
}

/** Whether all that the instruction has met are properties that a host's class declares. */
function usesAccessor(b: Builder, instruction: Instruction, { tag }: Owners): boolean {
  const hasMetOne = hasConstantKey(instruction) && (b.seen & SeenAccess.Element) !== 0;
  return hasMetOne && tag === Tag.Userdata && !b.site.handlers;
}

/** The host function behind a member of a host's class: see `interp/host-members.ts`. */
function hostMemberOf(
  b: Builder,
  instruction: Instruction,
  instance: ObjectValue,
  kind: HostMembers,
): ObjectValue {
  const isHosts = b.check(b.op("i32.lt_s", 0, fieldOf(b, Layout.Userdata.hostId, instance)));
  const metatable = fieldOf(b, Layout.Userdata.metatable, instance);
  const tables = b.get(Layout.Table.array, metatable, isHosts);
  const held = loadValue(b, Alias.entry, tables, (kind - 1) * SIZE_OF.Value, isHosts);
  const members = b.expectObject(held, Tag.Table);
  const shapes = hasConstantKey(instruction) ? shapesAt(b, 1) : [];
  const isPlaced =
    shapes.every(({ offset }) => offset !== undefined) && !(b.seen & SeenAccess.Many);
  if (shapes.length === 0 || shapes.length > MAX_INLINE_SHAPES || !isPlaced)
    return b.expectObject(entryOf(b, instruction, members), Tag.Function);
  const shape = fieldOf(b, Layout.Table.shape, members);
  const anchor = b.check(isOneOf(b, shape, shapes));
  const member = loadValue(b, Alias.entry, fieldAddress(b, members, shape, shapes), 0, anchor);
  return b.expectObject(member, Tag.Function);
}

/** Only the shape of its metatable shows that a userdata has no `__namecall`. */
function canCallMethods(b: Builder, owners: Owners | undefined): boolean {
  if (owners?.tag === Tag.Userdata)
    return owners.event === Metamethod.NameCall || haveKnownShapes(owners);
  return b.site.metatables!.every(({ owner }) => owner !== Tag.Userdata);
}

export function overloadedWrite(b: Builder, instruction: Instruction): Overload {
  const receiver = receiverOf(b, instruction);
  const owners = ownersLike(b, receiver);
  const atValue = (): void => void b.check(b.i32(0));
  const atHandler = (handler: ObjectValue, holder: Value): void =>
    void callMetamethod(b, handler, [holder, keyOf(b, instruction), b.read(instruction.a)], 0);
  const translate = (): void => {
    if (!owners)
      return routeInCore(b, instruction, receiver, Metamethod.NewIndex, { atValue, atHandler });
    const owner = b.expectObject(receiver, owners.tag);
    if (usesAccessor(b, instruction, owners)) {
      const setter = hostMemberOf(b, instruction, owner, HostMembers.Setters);
      return void callMetamethod(b, setter, [owner, b.read(instruction.a)], 0);
    }
    b.check(hasTag(b, ownValue(b, instruction, owner, false), Tag.Nil));
    atHandler(handlerOf(b, owner, owners), owner);
  };
  const hasStored = hasConstantKey(instruction)
    ? shapesAt(b, 0).length > 0
    : b.seen & SeenAccess.Growth;
  return { isOnlyWay: !hasStored && !b.site.schemas, translate };
}

function hasConstantKey({ op }: Instruction): boolean {
  return op !== Op.GetTable && op !== Op.GetElement && op !== Op.SetTable && op !== Op.SetElement;
}

function keyOf(b: Builder, instruction: Instruction): Value {
  return hasConstantKey(instruction) ? b.constant(instruction.aux) : readKey(b, instruction);
}

/** What the owner itself has under the key. `mayHaveField` says that some receiver has had a field for it. */
function ownValue(
  b: Builder,
  instruction: Instruction,
  owner: ObjectValue,
  mayHaveField: boolean,
): Value {
  if (owner.tag !== Tag.Table) return NIL;
  const key = keyOf(b, instruction);
  const shape = fieldOf(b, Layout.Table.shape, owner);
  if (hasConstantKey(instruction)) {
    const proxies = b.site.proxies ?? [];
    if (
      mayHaveField ||
      mayBeOwn(proxies) ||
      proxies.length === 0 ||
      proxies.length > MAX_INLINE_SHAPES
    )
      return loadEntry(b, findSlot(b, owner, key));
    b.check(isOneOf(b, shape, proxies));
    return NIL;
  }
  // Most proxies are empty.
  const size = b.op(
    "i32.or",
    b.get(Layout.Shape.hashSize, shape),
    fieldOf(b, Layout.Table.arraySize, owner),
  );
  const find = () => locate(b, owner, key, b.seen & KEY_KINDS);
  return loadEntry(
    b,
    b.choose(b.not(size), () => b.i32(ADDRESS_OF.ABSENT), find, false),
  );
}

/** For a chain of values that pass the access on, or for receivers of several types. */
function routeInCore(
  b: Builder,
  instruction: Instruction,
  receiver: Value,
  event: Metamethod,
  { atValue, atHandler }: Destinations,
): void {
  // `__namecall` would come first.
  if (instruction.op === Op.NameCall) b.expect(receiver, Tag.Table);
  const operands = [passByAddress(b, 0, receiver), passByAddress(b, 1, keyOf(b, instruction))];
  const address = b.callCore("tryRoute", [Alias.scratch], ...operands, event);
  const found = loadValue(b, Alias.entry, address, 0, b.check(address));
  const holder = loadScratch(b, 0);
  b.either(
    isNotNil(b, holder),
    () => atHandler(b.expectObject(found, Tag.Function), holder),
    () => atValue(found),
  );
}
