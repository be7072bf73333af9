-- The host's classes, globals and modules, as luau-jit's `vm.declarations()` wrote them.

export type Point = any

declare extern type Unit with
  hp: number
  read id: any
  ["say \034\195\169\034"]: any
  function hurt(self, amount: number, arg2: (() -> ())?, ...: string): (boolean, Unit)
  pick: <T, Rest...>(self: Unit, list: { T }, Rest...) -> T
  ["end"]: (self: Unit, arg1: Point) -> ()
  function wave(self, ...: any): ...any
  function __add(self, other: any): any
  function __lt(self, other: any): boolean
  function __len(self): number
  function __call(self, ...: any): ...any
  [any]: any
  function __iter(self): () -> (any, any)
end

declare extern type Big_Boss extends Unit with
  function roar(self): ()
end

declare extern type Unit2 with
end

declare mixed: { ((...any) -> ...any) | buffer | number }
declare none: { [any]: any }
declare object: any
declare onTick: (number) -> ()
declare up: vector
declare world: {
  byId: {
    ["a b"]: integer,
  },
  find: (name: string) -> Unit?,
  self: any,
  units: { Big_Boss | Unit },
}

export type GameRulesModule = {
  start: (number) -> (),
  title: string,
}

export type HostModules = {
  ["@game/rules"]: GameRulesModule,
}
