// What programs with records add to `grammar.ts`, where the kind `record` is a table with fields.
// The kind `real` is one that a `record` statement has declared. Upstream runs none of this.

import { choices } from "./grammar.ts";

const wideFields = Array.from({ length: 16 }, (_, index) => `f${index}`).join(", ");

export const RECORD_LEAVES = { real: choices("body | body | spot | Spot(1, 2, 3)") };

export const RECORD_EXPRESSIONS = {
  real: choices(`
    Spot(<number>, <number>, <whole>) | Spot(1, 2, <values>) | shapes.Spot(<number>, 1, 2, <any>)
    Body { x = <number>, y = 1, z = <whole> } | shapes.Body { z = 2, w = <any>, y = <number>, x = <number> }
    Body { x = <helper>, y = pause(<number>), z = 3, inner = <real> } | Body({ x = 1, y = 2, z = 3, x = <number> })
    Wide { x = <number>, y = 2, z = 3, f15 = <any> } | Body { x = 1, y = 2, z = 3, [<key>] = <number> }
    makers[<index>] { x = <number>, y = 2, z = <number> } | reals[<index>] | (<boolean> and <real> or <real>)
    (spot + <real>) | (Spot(<number>, 1, 2) + <real>) | (<number> * Body { x = 1, y = <number>, z = 2 })
    Body(if <boolean> then { x = 1, y = 2, z = 3 } else { x = <number>, y = 5, z = 6 }) | Spot(1, 2, 3, <real>).w
  `),
  number: choices(`
    (<real>).<field> | (<real>).<field> | (<real>)[<key>] | (<real>):method(<number>)
    (if <boolean> then <real> else <record>).<field> | (if <boolean> then <real> else <record>):method(1)
  `).map((text) => `(${text} or 0)`),
  boolean: choices("(<real> == <real>) | (<real> ~= <any>) | (getmetatable(<real>) == Spot)"),
  any: choices("<real> | (<real>).w"),
};

export const RECORD_STATEMENTS = choices(`
  local <+real> = <real> | local <+real> = <real> | <=real> = <real> | (<real>).<field> = <number>
  (<real>).<field> += <number> | (<real>).w = <any> | (<real>).w = {<whole>} | (<real>)[<key>] = <number>
  reals[<index>] = <real> | held = <real> | map[spot] = <any> | <=number> += (<real>):method(<number>)
  <=number> += (<real>).<field> | (if <boolean> then <real> else <record>).<field> = <number>
  local <+real> = <real> <^>.x += 1 <^>[<key>] = <number> <=number> = <^>.x + (<real>).x
  local <+real> = Body { x = 1, y = <number>, z = 2 } shared += 1 <^>.y += 1 <=number> = <^>.y
  do record Local = { x, y } <=number> = Local { x = <number> }.x end
`);

export const RECORD_UPSETS = choices(`
  body = spot | body = object | spot = <odd> | object = body | spot.<field> = <odd> | body.<field> = nil
  shapes.Body = Wide | shapes.Body = Spot | shapes.Body = table.clone | shapes.Body = Narrow
  shapes.Spot = Body | shapes.Spot = Narrow | shapes.Spot = vector.create | shapes.Spot = <odd>
  makers[2] = Narrow | makers[3] = operand | reals[2] = Narrow {} | reals[1] = object
  Spot.method = @native function(self, p) return p, self end | Body.method = nil | Spot.extra = 1
  Spot.__add = @native function(p) return p end | Body.__mul = nil | Spot.__metatable = "locked"
  Spot.__eq = @native function() return true end | Body.__index = Class | Body.__newindex = note
  table.freeze(Spot) | table.clear(Body) | for i = 1, 140 do Spot["k" .. i] = i end
  setmetatable(Body, Derived) Body.method = nil | setmetatable(Wide, operand) Wide.method = nil
`);

export const RECORD_PRELUDE = `record Spot(x, y, z, w)
record Body = { w, z, inner, y, x }
record Wide = { ${wideFields}, x, y, z, w }
record Narrow = { x }
Spot.method = Class.method
Body.method = @native function(self, p) self.y = p return self.z end
Wide.method = Class.method
Spot.__add = @native function(p, q) return Spot(p.x + q.x, p.y + q.y, p.z) end
Body.__mul = @native function(k, p) return Body { x = k * p.x, y = p.y, z = 1 } end
local spot, body = Spot(1, 2.5, 3), Body { x = 4, y = 5, z = 6 }
local shapes, makers = { Spot = Spot, Body = Body }, { Body, Wide, Body, Body }
local reals = { spot, body, Spot(7, 8, 9), Wide { x = 1, y = 2, z = 3 } }
`;
