import { expect, test } from "vitest";
import { compile, LuauRecord, LuauTable } from "../../src/index.ts";
import { failureOf, onEveryTier } from "./support.ts";

const PERSON = "record Person = { name, age, friend }";

onEveryTier("records", (create) => {
  test("come out as handles, and go back in as themselves", async () => {
    const vm = await create();
    const [bob, Person] = vm.run(`${PERSON} Bob = Person { name = "Bob" } return Bob, Person`, {
      all: true,
    });
    expect(bob).toBeInstanceOf(LuauRecord);
    expect(Person).toBeInstanceOf(LuauTable);
    expect([bob.get("name"), bob.get("age")]).toEqual(["Bob", undefined]);
    bob.set("age", 42).set("friend", { pets: [bob] });
    vm.run("collectgarbage()");
    const check = "local b = ... return rawequal(b, Bob) and b.friend.pets[1] == b and b.age";
    expect(vm.run(check, { args: [bob] })).toBe(42);
    expect(bob.equals(vm.globals.get("Bob"))).toBe(true);
  });

  test("refuse a field that they lack", async () => {
    const vm = await create();
    const bob = vm.run(`${PERSON} return Person {}`);
    expect(failureOf(() => bob.get("agee")).message).toBe("$Person has no field 'agee'");
    expect(failureOf(() => bob.set("agee", 1)).message).toBe("$Person has no field 'agee'");
    expect(bob.set("age", 1).get("age")).toBe(1);
  });

  test("are copied as objects with every field, inside tables and in cycles too", async () => {
    const vm = await create();
    const list = vm.run(`${PERSON} record Odd(__proto__)
      local bob = Person { age = { 1, 2 } }
      bob.friend = bob
      return { bob, bob, Odd(1) }`);
    const bob = list.get(1).toJS();
    expect(Object.entries(bob)).toEqual([
      ["name", undefined],
      ["age", [1, 2]],
      ["friend", bob],
    ]);
    expect(bob.friend).toBe(bob);
    const [first, second, odd] = list.toJS();
    expect(first).toEqual(bob);
    expect(second).toBe(first);
    expect(Object.entries(odd)).toEqual([["__proto__", 1]]);
  });

  test("are built from the host's objects, by stored bytecode too", async () => {
    const vm = await create();
    const make = vm.run(compile(`${PERSON} return function(fields) return Person(fields) end`));
    expect(make({ name: "Al" }).get("name")).toBe("Al");
    expect(failureOf(() => make({ nmae: "Al" })).message).toContain("has no field 'nmae'");
  });
});
