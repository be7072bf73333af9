// What programs with records add to `grammar.ts`, whose kind `instance` is a table with fields.
// The kind `record` is one that a `record` statement has declared. Upstream runs none of this.

import { choices } from "./grammar.ts";

const wideFields = Array.from({ length: 16 }, (_, index) => `f${index}`).join(", ");

export const RECORD_LEAVES = { record: choices("body | body | spot | Spot(1, 2, 3)") };

export const RECORD_EXPRESSIONS = {
  record: choices(`
    Spot(<number>, <number>, <whole>) | Spot(1, 2, <values>) | shapes.Spot(<number>, 1, 2, <any>)
    Body { x = <number>, y = 1, z = <whole> } | shapes.Body { z = 2, w = <any>, y = <number>, x = <number> }
    Body { x = <helper>, y = pause(<number>), z = 3, inner = <record> } | Body({ x = 1, y = 2, z = 3, x = <number> })
    Wide { x = <number>, y = 2, z = 3, f15 = <any> } | Body { x = 1, y = 2, z = 3, [<key>] = <number> }
    makers[<index>] { x = <number>, y = 2, z = <number> } | records[<index>] | (<boolean> and <record> or <record>)
    (spot + <record>) | (Spot(<number>, 1, 2) + <record>) | (<number> * Body { x = 1, y = <number>, z = 2 })
    Body(if <boolean> then { x = 1, y = 2, z = 3 } else { x = <number>, y = 5, z = 6 }) | Spot(1, 2, 3, <record>).w
  `),
  number: choices(`
    (<record>).<field> | (<record>).<field> | (<record>)[<key>] | (<record>):method(<number>)
    (if <boolean> then <record> else <record>).<field> | (if <boolean> then <record> else <record>):method(1)
  `).map((text) => `(${text} or 0)`),
  boolean: choices(
    "(<record> == <record>) | (<record> ~= <any>) | (getmetatable(<record>) == Spot)",
  ),
  any: choices("<record> | (<record>).w"),
};

export const RECORD_STATEMENTS = choices(`
  local <+record> = <record> | local <+record> = <record> | <=record> = <record> | (<record>).<field> = <number>
  (<record>).<field> += <number> | (<record>).w = <any> | (<record>).w = {<whole>} | (<record>)[<key>] = <number>
  records[<index>] = <record> | held = <record> | map[spot] = <any> | <=number> += (<record>):method(<number>)
  <=number> += (<record>).<field> | (if <boolean> then <record> else <record>).<field> = <number>
  local <+record> = <record> <^>.x += 1 <^>[<key>] = <number> <=number> = <^>.x + (<record>).x
  local <+record> = Body { x = 1, y = <number>, z = 2 } shared += 1 <^>.y += 1 <=number> = <^>.y
  do record Local = { x, y } <=number> = Local { x = <number> }.x end
`);

export const RECORD_UPSETS = choices(`
  body = spot | body = object | spot = <odd> | object = body | spot.<field> = <odd> | body.<field> = nil
  shapes.Body = Wide | shapes.Body = Spot | shapes.Body = table.clone | shapes.Body = Narrow
  shapes.Spot = Body | shapes.Spot = Narrow | shapes.Spot = vector.create | shapes.Spot = <odd>
  makers[2] = Narrow | makers[3] = operand | records[2] = Narrow {} | records[1] = object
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
local records = { spot, body, Spot(7, 8, 9), Wide { x = 1, y = 2, z = 3 } }
`;
