// Upstream folds these fields, and gives wrong answers.

import { expect, test } from "vitest";
import { Luau } from "../../src/index.ts";
import { listing } from "./support.ts";

const OPERATORS = ["+", "-", "*", "/", "//", "%", "^", ".."];
const EVENTS = ["add", "sub", "mul", "div", "idiv", "mod", "pow", "concat", "index", "newindex"];
const SHOP = `local function take(...)
    for _, wallet in { ... } do
      if type(wallet) == "table" and rawget(wallet, "coins") then
        wallet.coins -= 1
        wallet.owner = function() return "shop" end
      end
    end
    return 0
  end
  local events = {}
  for _, event in { "${EVENTS.join('", "')}" } do events["__" .. event] = take end
  local shop = ... or setmetatable({}, events)
  local box = { shop }`;

const USES = [
  ...OPERATORS.flatMap((operator) => [
    `local _ = shop ${operator} wallet`,
    `local _ = wallet ${operator} shop`,
    `shop ${operator}= wallet`,
    `box[1] ${operator}= wallet`,
  ]),
  "local _ = shop[wallet]",
  "shop[wallet] = 1",
  "local _ = 'a' .. wallet .. shop",
  "local _ = shop + (wallet :: any)",
  "local _ = shop + (box and wallet)",
  "local _ = shop[if box then wallet else nil]",
  "if shop * wallet then end",
  "local function later() return shop - wallet end later()",
];

function resultsOf(source, prepare = () => undefined) {
  return [0, 1, 2].map((optimizationLevel) => {
    const vm = Luau.createSync({ optimizationLevel, jit: "off" });
    return vm.run(source, { args: [prepare(vm)] });
  });
}

test.each(USES)("a table is not what it was after `%s`", (use) => {
  expect(resultsOf(`${SHOP} local wallet = { coins = 9 } ${use} return wallet.coins`)).toEqual([
    8, 8, 8,
  ]);
  const inlined = `local wallet = { coins = 9, owner = function() return "me" end } ${use} return (wallet.owner())`;
  expect(resultsOf(`${SHOP} ${inlined}`)).toEqual(["shop", "shop", "shop"]);
});

test("nor after an operator of the host's", () => {
  class Shop {}
  const prepare = (vm) => {
    vm.defineClass(Shop, { operators: { add: (_, wallet) => void wallet.set("coins", 8) } });
    return new Shop();
  };
  const source = "local wallet = { coins = 9 } local _ = ... + wallet return wallet.coins";
  expect(resultsOf(source, prepare)).toEqual([8, 8, 8]);
});

test.each(["shop == wallet", "shop < wallet", "wallet[shop]", "#wallet", "wallet and 1"])(
  "`%s` gives it to no metamethod, so it folds as upstream's does",
  (use) => {
    const source = `local shop, wallet = ..., { coins = 9 } if ${use} then print() end return wallet.coins`;
    expect(listing(source)).toMatch(/LOADN R\d+ 9/);
  },
);

test("a comparison calls no metamethod that only one operand has", () => {
  const source = `local function take() error("called", 0) end
    local shop, wallet = setmetatable({}, { __eq = take, __lt = take, __le = take }), { coins = 9 }
    local _, less = pcall(function() return shop < wallet end)
    local _, most = pcall(function() return wallet >= shop end)
    return shop == wallet or less == "called" or most == "called"`;
  expect(resultsOf(source)).toEqual([false, false, false]);
});
