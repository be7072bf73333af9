// Each program is written once, and a dialect says how it declares and builds its objects. It returns a
// function that does the work and gives a checksum.

type Fields = Readonly<Record<string, string | number>>;

export interface Dialect {
  declare(name: string, fields: string): string;
  /** An object that has methods or operators. The fields are in the order of their declaration. */
  object(name: string, fields: Fields): string;
  /** One that has none, so that a table needs no metatable. */
  data(name: string, fields: Fields): string;
}

function literal(fields: Fields): string {
  return `{ ${Object.entries(fields)
    .map(([name, value]) => `${name} = ${value}`)
    .join(", ")} }`;
}

const named = (name: string, fields: Fields): string => `${name} ${literal(fields)}`;
const positional = (name: string, fields: Fields): string =>
  `${name}(${Object.values(fields).join(", ")})`;

export const DIALECTS: Readonly<Record<string, Dialect>> = {
  tables: {
    declare: (name) => `local ${name} = {} ${name}.__index = ${name}`,
    object: (name, fields) => `setmetatable(${literal(fields)}, ${name})`,
    data: (_, fields) => literal(fields),
  },
  named: {
    declare: (name, fields) => `record ${name} = { ${fields} }`,
    object: named,
    data: named,
  },
  positional: {
    declare: (name, fields) => `record ${name}(${fields})`,
    object: positional,
    data: positional,
  },
};

export const PROGRAMS: Readonly<Record<string, (dialect: Dialect) => string>> = {
  operators: ({ declare, object }) => `
    ${declare("Vec", "x, y")}
    function Vec.__add(l, r) return ${object("Vec", { x: "l.x + r.x", y: "l.y + r.y" })} end
    function Vec.__mul(l, k) return ${object("Vec", { x: "l.x * k", y: "l.y * k" })} end
    return function()
      local at, speed = ${object("Vec", { x: 1, y: 0 })}, ${object("Vec", { x: 0, y: 1 })}
      for _ = 1, 20000 do
        speed += at * -0.01
        at += speed * 0.01
      end
      return at.x
    end`,

  methods: ({ declare, object }) => `
    ${declare("Particle", "x, y, vx, vy, life, bounces")}
    function Particle:step(dt)
      self.x += self.vx * dt
      self.y += self.vy * dt
      self.life -= dt
      if self.y < 0 or self.y > 10 then self:bounce() end
    end
    function Particle:bounce() self.vy, self.bounces = -self.vy, self.bounces + 1 end
    return function()
      local all, bounces = {}, 0
      for i = 1, 2000 do
        all[i] = ${object("Particle", { x: "i", y: "i % 10", vx: 1, vy: "i % 7 - 3", life: 9, bounces: 0 })}
      end
      for _ = 1, 30 do for _, particle in all do particle:step(0.1) end end
      for _, particle in all do bounces += particle.bounces end
      return bounces
    end`,

  polymorphism: ({ declare, object }) => `
    ${declare("Circle", "radius, weight")}
    ${declare("Box", "width, height, weight")}
    ${declare("Ring", "weight, inner, outer")}
    function Circle:area() return 3 * self.radius * self.radius end
    function Box:area() return self.width * self.height end
    function Ring:area() return 3 * (self.outer * self.outer - self.inner * self.inner) end
    local all = {}
    for i = 1, 1000 do
      table.insert(all, ${object("Circle", { radius: "i", weight: 1 })})
      table.insert(all, ${object("Box", { width: "i", height: 2, weight: 2 })})
      table.insert(all, ${object("Ring", { weight: 3, inner: 1, outer: "i" })})
    end
    return function()
      local sum = 0
      for _ = 1, 20 do for _, shape in all do sum += shape:area() * shape.weight end end
      return sum
    end`,

  trees: ({ declare, data }) => `
    ${declare("Node", "depth, left, right")}
    local function grow(depth)
      if depth == 0 then return false end
      return ${data("Node", { depth: "depth", left: "grow(depth - 1)", right: "(grow(depth - 1))" })}
    end
    local function weigh(node)
      return if node then node.depth + weigh(node.left) + weigh(node.right) else 0
    end
    return function() return weigh(grow(15)) end`,

  "plain data": ({ declare, data }) => `
    ${declare("Event", "id, kind, x, y, amount, seen")}
    local recent = table.create(4096, false)
    return function()
      local sum = 0
      for i = 1, 50000 do
        local event = ${data("Event", { id: "i", kind: '"hit"', x: "i % 64", y: 2, amount: "i * 2", seen: "false" })}
        recent[i % 4096 + 1] = event
        sum += event.amount - event.x
      end
      return sum
    end`,

  "computed keys": ({ declare, data }) => `
    ${declare("Stats", "health, mana, speed, armour")}
    local keys = { "health", "mana", "speed", "armour" }
    return function()
      local stats = ${data("Stats", { health: 1, mana: 2, speed: 3, armour: 4 })}
      for i = 1, 15000 do for _, key in keys do stats[key] += i end end
      return stats.mana
    end`,
};
