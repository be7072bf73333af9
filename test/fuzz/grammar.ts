// What generated programs are made of. In a template, `<kind>` is an expression of that kind,
// `<=kind>` a variable to assign to, `<+kind>` a new variable, and `<^>` the last new variable.
// A kind is only what a value usually is: `UPSETS` puts other values in its place mid-run.

const lines = (text) => text.trim().split(/\s*\n\s*/);
export const choices = (text) => text.trim().split(/\s*(?:\n| \| )\s*/);
const calls = (library, names, args) =>
  names.split(" ").map((name) => `${library}.${name}(${args})`);

const EDGE_NUMBERS = choices(`
  -0 | 0 | 0.5 | -1.5 | (0/0) | (1/0) | (-1/0) | 2147483647 | 2147483648 | -2147483648 | -2147483649
  4294967295 | 4294967296 | 2^48 | 2^48-1 | -2^48 | 2^51 | 2^52+1 | 2^53 | 2^53-1 | -2^53 | 1e300
  5e-324 | 0.49999999999999994 | -1 | 31 | 32 | 33 | 64 | 255 | 256 | -7 | 1.0000000001
`).map((text) => `(${text})`);

/** Expressions without parts. */
export const LEAVES = {
  whole: choices(`
    0 | 1 | 2 | 3 | 5 | 7 | 8 | 100 | (-1) | (-3) | 65536 | 1000003 | 2147483647 | bit32.bnot(round)
    bit32.band(round, 3) | (bit32.band(round, 7) - 4) | bit32.lshift(round, 28) | math.sign(round % 3 - 1)
  `),
  number: [...choices("0.5 | 1.25 | 2 | 3 | (-2.5) | 10 | 0.1 | shared | Global"), "<edge>"],
  edge: EDGE_NUMBERS,
  index: choices("1 | 2 | 3 | 4"),
  /** Whole numbers whose range the JIT knows, and which pass through zero. */
  signed: choices(`
    (bit32.band(round, 7) - 4) | (1 - bit32.band(round, 3)) | math.sign(round % 3 - 1) | (-2) | 0 | 3
  `),
  string: choices(`"a" | "x" | "hello" | "10" | "y"`),
  key: choices(`"x" | "y" | "z" | "w"`),
  field: choices("x | x | y | z"),
  rareField: choices("x | y | z | w | extra | inherited"),
  boolean: choices("true | false"),
  array: choices("list | ({1, 2, 3, 4})"),
  instance: choices("object | other"),
  pair: choices("unit | pair(2, 0.5)"),
  vector: choices("vector.create(1, 2, 3) | vector.zero | vector.create(-0.5, 1e10, 0)"),
  buffer: ["bytes"],
  integer: choices("1i | 3i | 0i | 63i | 64i | (-5i) | 9223372036854775807i | integer.minsigned"),
  function: choices("target | double | math.abs"),
  any: choices("nil | true | false | held"),
};

/** Expressions with parts. */
export const EXPRESSIONS = {
  whole: [
    ...choices(`
      (<whole> + <whole>) | (<whole> - <whole>) | (<whole> * <whole>) | (<whole> + 1) | (-<whole>)
      (<whole> * -2) | (<index> - <index>) | (<index> - 2) | (-(<index> - 1)) | (#<string> - 1)
      (<whole> % 7) | (<whole> % 8) | (<whole> // 4) | (<whole> // 3) | (<whole> % <index>)
      (<whole> // <index>) | (<whole> * 65537 % 4294967296) | #<array> | #<string> | rawlen(<array>)
      math.abs(<whole>) | math.min(<whole>, <whole>) | math.max(<whole>, <whole>, <whole>)
      math.clamp(<whole>, -2, 300) | math.sign(<number>) | math.floor(<whole> / 2)
      (if <boolean> then <whole> else <whole>) | string.len(<string>) | (string.byte(<string>) or 0)
      (string.byte(<string>, <index>) or 0) | ((<string>):byte(<whole>, 1) or 0) | math.random(5)
      bit32.extract(<whole>, 3, 5) | bit32.extract(<whole>, <index>, <index>)
      bit32.extract(<whole>, <index>) | bit32.replace(<whole>, <whole>, <index>, <index>)
      bit32.replace(<whole>, <whole>, 31) | select("#", <values>) | count(<values>)
      buffer.len(<buffer>) | bit32.bor(<number> % 1000, 0) | #queue | #holes | size(<table>)
    `),
    ...calls("bit32", "band bor bxor lshift rshift arshift lrotate rrotate", "<whole>, <whole>"),
    ...calls("bit32", "lshift rshift arshift", "<whole>, <index>"),
    ...calls("bit32", "bnot countlz countrz byteswap", "<whole>"),
    ...calls("buffer", "readi8 readu8 readi16 readu16 readi32 readu32", "<buffer>, <index>"),
  ],
  number: [
    ...choices(`
      <whole> | <whole> | <whole> | (<number> + <number>) | (<number> - <number>) | (-<number>)
      (<number> * <number>) | (<number> / <number>) | (<number> % <number>) | (<number> // <number>)
      (<number> / 4) | (2 - <number>) | (1 / <whole>) | (<number> ^ 2) | (<number> ^ 0.5)
      (<number> ^ 3) | (<whole> ^ <index>) | (<instance>).<field> | (<instance>).<field>
      (<instance>).<field> | ((<instance>).<rareField> or 0) | ((<instance>)[<key>] or 1)
      (<array>)[<index>] | (<array>)[<index>] | ((<array>)[<number>] or 2) | (<array>)[#list]
      (<function>)(<number>) | (<helper>) | (<helper>) | (<instance>):method(<number>)
      (<vector>).x | (<vector>).Y | (<vector>).z | vector.dot(<vector>, <vector>)
      vector.magnitude(<vector>) | integer.tonumber(<integer>) | (tonumber(<string>) or 3)
      (<boolean> and <number> or <number>) | math.lerp(<number>, <number>, <number>)
      math.clamp(<number>, -1, <index>) | (rawget(<instance>, <key>) or 4) | assert(<number>)
      (select(<index>, <values>, 1, 2, 3) or 0) | math.max(0, <helper>) | (math.modf(<number>))
      buffer.readf32(<buffer>, 16) | buffer.readf64(<buffer>, 24) | math.ldexp(<number>, <index>)
      (<pair>).x | (<pair>).y | (<pair>).length | (<pair>).x | wide.k7 | (wide.<rareField> or 1)
      math.noise(<index> / 3, <whole> % 100) | (table.remove(holes) or 0)
    `),
    ...calls("math", "abs floor ceil round sqrt deg rad", "<number>"),
    ...calls("math", "min max fmod", "<number>, <number>"),
    "<inexact>",
  ],
  inexact: [
    ...calls("math", "sin cos tan asin acos atan sinh cosh tanh exp log log10", "<number>"),
    ...calls("math", "atan2 pow", "<number>, <number>"),
  ],
  index: choices("(<whole> % 4 + 1) | (bit32.band(<whole>, 3) + 1) | math.clamp(<whole>, 1, 4)"),
  string: choices(`
    (<string> .. <string>):sub(1, 12) | (<string> .. <index>):sub(-9) | type(<any>) | typeof(<any>)
    string.sub(<string>, <whole>, <index>) | string.sub(<string>, <index>) | <key>
    string.char(<whole> % 26 + 97) | tostring(<index> + 0) | (<string>):upper() | letter(<string>, <whole>)
  `),
  key: choices(`keys[<index>] | (if <boolean> then "x" else "y")`),
  boolean: [
    ...choices(`
      (<number> < <number>) | (<whole> <= <whole>) | (<whole> > <whole>) | (<number> >= <number>)
      (<number> == <number>) | (<whole> ~= 3) | (<whole> % 2 == 0) | (<any> == <any>)
      (<any> ~= nil) | (<any> == true) | (<string> == "x") | (<string> < <string>) | (not <any>)
      (<boolean> and <boolean>) | (<boolean> or <boolean>) | (<instance> == <instance>)
      (<vector> == <vector>) | (<integer> == <integer>) | (<function> == <function>)
      rawequal(<any>, <any>) | bit32.btest(<whole>, <whole>) | (round > 30) | (round % 16 == 15)
      (getmetatable(<instance>) == Class)
    `),
    ...calls("math", "isnan isinf isfinite", "<number>"),
    ...calls("integer", "lt le ult ule gt ge ugt uge", "<integer>, <integer>"),
  ],
  array: choices(`
    {<number>, <number>, <number>, <number>} | {<whole>, 2, 3, <values>} | table.create(4, <number>)
    {1, 2, 3, 4, x = <number>} | table.pack(1, 2, 3, <values>) | (if <boolean> then <array> else <array>)
  `).map((text) => `(${text})`),
  instance: choices(`
    setmetatable({x = <number>, y = <number>, z = 1}, Class) | new(<number>, <number>)
    setmetatable({z = <number>, y = 2, x = <number>, w = <any>}, Derived) | objects[<index>]
    ({x = <number>, y = 1, z = <number>, method = Class.method}) | (<boolean> and <instance> or <instance>)
    ({inner = <instance>}).inner | setmetatable({}, Derived) | (round % 2 == 0 and byKeys(<number>) or object)
  `),
  pair: choices(`
    pair(<number>, <number>) | (<pair> + <pair>) | (<pair> * <number>) | (<number> * <pair>) | (-<pair>)
    (<pair> - <pair>) | (<pair> / <index>) | (2 / <pair>) | (<pair> % <index>)
  `),
  table: choices("<array> | <instance> | wide | map | holes | queue"),
  vector: [
    ...choices(`
      vector.create(<number>, <number>, <number>) | vector.create(<whole>, <number>) | (-<vector>)
      (<vector> + <vector>) | (<vector> - <vector>) | (<vector> * <vector>) | (<vector> / <vector>)
      (<vector> * <number>) | (<number> * <vector>) | (<vector> / <number>) | (<vector> // 2)
      (2 / <vector>) | vector.lerp(<vector>, <vector>, <number>) | ({<vector>})[1]
    `),
    ...calls("vector", "normalize floor ceil abs sign", "<vector>"),
    ...calls("vector", "cross min max", "<vector>, <vector>"),
  ],
  integer: [
    ...choices("(integer.create(<number>) or 2i) | buffer.readinteger(<buffer>, <index>)"),
    ...calls("integer", "neg bnot countlz countrz", "<integer>"),
    ...calls("integer", "udiv urem rem", "<integer>, integer.bor(<integer>, 1i)"),
    ...calls(
      "integer",
      "add sub mul band bor bxor lrotate rrotate lshift rshift arshift",
      "<integer>, <integer>",
    ),
  ],
  function: choices(`
    @native function(p) return p + <number> end | adder(<number>) | targets[<index>]
    @native function(p) <=number> += 1 return p end | @native function(...) return ... end
  `).map((text) => `(${text})`),
  any: choices(`
    <number> | <whole> | <string> | <boolean> | <instance> | <array> | <vector> | <integer>
    (<array>)[<whole>] | (<instance>).<rareField> | (<any> or <any>) | (<any> and <any>)
  `),
  values: choices(`
    <number> | <number>, <number> | <helper> | <helper> | several(<index>, <number>) | <varargs>
    table.unpack(<array>, 1, <index>) | (<function>)(<number>) | math.modf(<number>)
    string.byte("abcd", 1, <index>) | assert(<number>, <whole>) | math.floor(<number>)
  `),
};

export const STATEMENTS = [
  ..."+ - * % //"
    .split(" ")
    .flatMap((operator) => [
      `note(<signed> ${operator} <signed>, <signed> ${operator} 3, <whole> ${operator} <index>)`,
      `local <+whole> = <signed> ${operator} <signed>`,
    ]),
  ..."whole number number string array instance instance vector integer function any boolean pair"
    .split(" ")
    .flatMap((kind) => [`local <+${kind}> = <${kind}>`, `<=${kind}> = <${kind}>`]),
  ...choices(`
    <=whole> += 1 | <=whole> += <whole> | <=whole> -= <index> | <=whole> *= 3 | <=number> += <number>
    <=whole> += 2^44 | <=number>, <=number> = <number>, <number> | shared = <number> | shared += 1
    Global = <number> | held = <any> | local <+number>, <+any>, <+any> = <values>
    (<instance>).<field> = <number> | (<instance>).<field> += <number> | (<instance>).<field> = <whole>
    (<instance>).w = <any> | (<instance>).extra = <any> | (<instance>)[<key>] = <number>
    (<array>)[<index>] = <number> | (<array>)[<index>] += 1 | (<array>)[<whole> % 3 + 5] = <any>
    map[<whole> % 9] = <any> | map[<index> / 2] = <any> | map[<string>] = <any> | map[<index>] = nil
    <=any> = map[<number>] | <=any> = map[<any>] | objects[<index>] = <instance>
    rawset(<instance>, <key>, <number>) | table.insert(queue, <any>) | queue[#queue + 1] = <number>
    <=any> = table.remove(queue) | queue[#queue] = nil | note(<any>) | note(<values>) | <helper>
    buffer.writef32(<buffer>, 16, plain(<number>)) | buffer.writef64(<buffer>, 24, plain(<number>))
    buffer.writeinteger(<buffer>, <index>, <integer>) | note(pcall(<function>, <any>))
    if <boolean> and round % 8 == 7 then error(<string>) end | pause(<number>)
    if round == 45 then note(debug.traceback(), debug.info(2, "l")) end
    if <boolean> then return <values> end | if <boolean> then <leave> end
    local <+any> = {} <^>.a = <any> <^>.b = <number> <^>[1] = <any> <=number> = <^>.b
    local <+any> = <any> if <boolean> then target = @native function(p) <^> = p return p end end
    local <+instance> = <instance> <=number> = <number> <^>.x += 1 <^>.y = <number> <=number> = <^>.x
    local <+instance> = new(1, 2) shared = 1 <=number> += <number> <^>.x += 1 <=number> = <^>.x + shared * Global
    local <+array> = {1, 2, 3, 4} held = 1 <=number> += 1 <^>[<index>] += 1 <=number> = <^>[2] + (<array>)[1]
    (<instance>).inner = {<number>} | (<array>)[5] = {<whole>} | held = {<any>} | map[<index>] = {<any>}
    local <+number> = <number> if <^> < shared then <^> = shared end if <^> > 0 then <^> = 0 end note(<^>)
    do local p, q = <number>, <number> if p < q then p, q = q, p end note(p, q) end
    buffer.writei16(<buffer>, <index>, plain(<number> % 70000 - 35000))
    wide.k7 = <number> | wide.k9 = <any> | wide.<rareField> = <number> | wide[<index>] = <any>
    holes[<whole> % 8 + 1] = <any> | holes[<whole> % 8 + 1] = nil | table.insert(holes, 1) holes[9] = nil
    local <+any>, <+any> = string.byte(<string>, <index>, <whole>) | (<pair>).y = <number>
    local <+array> = {1, 2, 3, 4} <^>[<index>] = <number> <^>[2] = <whole> held = <^> <^>[2] = <number>
  `),
  ...calls("buffer", "writeu8 writei16 writeu32", "<buffer>, <index>, <whole>"),
];

/** `<body>` is a block, `<loop>` one that may be left, and `<turns>` a count that is at times large. */
export const COMPOUNDS = lines(`
  if <boolean> then <body> end
  if <boolean> then <body> else <body> end
  do <body> end
  for <+whole> = 1, <turns> do <loop> end
  for <+whole> = <turns>, 1, -1 do <loop> end
  for <+whole> = -2, <turns>, <index> do <loop> end
  for <+whole> = <signed>, 2 do <loop> end
  for <+whole> = 2, <signed>, -1 do <loop> end
  for <+index> = 1, 4 do <loop> end
  for <+number> = start, start + 3, stride do <loop> end
  for <+whole> = 2147483645, 2147483647 + <index> - 1 do <loop> end
  local <+turn> = 0 while <^> < <turns> do <^> += 1 <loop> end
  local <+turn> = 0 repeat <^> += 1 <loop> until <^> >= <turns>
  local <+turn> = 0 while true do <^> += 1 if <^> > <turns> then break end <loop> end
  for <+whole>, <+number> in ipairs(<array>) do <loop> end
  for <+whole>, <+number> in <sequence> do <loop> end
  for <+whole>, <+number> in pairs(<sequence>) do <loop> end
  for <+whole>, <+number> in next, <sequence> do <loop> end
  for <+whole> in upTo(<turns>) do <loop> end
  for <+whole> in step, <turns>, 0 do <loop> end
  note(pcall(@native function() <function body> end))
  local <+function> = @native function(<+number>) <function body> return 1 end
  note(coroutine.wrap(@native function() <function body> end)())
`);

/** The order of these depends on the history of the table, where upstream promises nothing. */
export const UNORDERED_COMPOUNDS = lines(`
  for <+any>, <+any> in pairs(<instance>) do <loop> end
  for <+any>, <+any> in table.clone(map) do <loop> end
  for <+any>, <+any>, <+any> in <array> do <loop> end
  for <+any>, <+any> in table.clone(<table>) do <loop> end
`);

const ODD_VALUES = choices(`
  nil | true | "12" | "text" | operand | vector.one | 5i | {} | <edge> | <edge> | <edge> | <edge>
`);
LEAVES.odd = ODD_VALUES;

/** What the driver does to the hot code's world between two rounds. */
export const UPSETS = choices(`
  a = <edge> | a = <edge> | a = <odd> | b = <edge> | b = <edge> | b = <odd> | s = <odd> | s = ""
  shared = <odd> | Global = <odd> | held = <odd> | v = <odd> | v = vector.create(0/0, -0, 1/0)
  start = <edge> stride = 2^52 | start = 0.5 | start = "1" | start = -0 | stride = 0.75 | stride = -1
  start = 2147483646 | object.<field> = <odd> | other.<field> = <odd> | object.<field> = nil
  object.extra = 1 | object = {z = 1, y = 2, x = 3, method = double} | object = other
  object = setmetatable({}, {__index = object, __newindex = object}) | object = operand
  object = setmetatable({}, {__index = @native function(_, k) return other[k] end})
  for i = 1, 140 do object["k" .. i] = i end | for i = 1, 140 do Class["k" .. i] = i end
  table.freeze(object) | table.freeze(list) | table.freeze(queue) | table.clear(object)
  setmetatable(object, nil) | setmetatable(object, Derived) | object.method = @native function() return 9 end
  Class.method = @native function(self, p) return p, self end | Class.<field> = <odd>
  Class.__index = @native function(_, k) return rawget(Class, k) or 6 end | Class.__index = nil
  Derived.<field> = nil | Derived.inherited = 8 | Class.__metatable = "locked"
  Class.__newindex = @native function(t, k, p) note(k) rawset(t, k, p) end
  Class.__eq = @native function() return true end | Class.__len = double | list[<index>] = <odd>
  Class.__iter = @native function() return step, 2, 0 end | list[2] = nil | list[5] = 5
  list = {[1] = 1, [2] = 2, [3] = 3, [4] = 4} | list = table.create(4) | list = operand | list = "text"
  setmetatable(list, {__index = @native function() return 7 end, __len = @native function() return 2 end}) list[3] = nil
  setmetatable(list, {__newindex = note}) list[1] = nil | setmetatable(map, {__index = list, __newindex = queue})
  target = adder(2) | target = math.floor | target = operand | target = <odd> | target = error
  target = @native function() end | target = @native function(p) return p, p, p end | target = pause
  target = select | target = type | target = rawlen | target = math.random | target = bit32.bnot
  targets[<index>] = adder(0.5) | bytes = buffer.create(6) | bytes = <odd> | keys[<index>] = <odd>
  getfenv(1).math = setmetatable({floor = double, abs = double}, {__index = math}) | getfenv(1)
  setfenv(kernel, setmetatable({Global = 5}, {__index = getfenv(1)}))
  Pair.__add = Pair.__sub | Pair.__mul = nil | Pair.__unm = operand | Pair.extra = 1 | unit = <odd>
  Pair.__add = @native function(p) return p, 1 end | unit.x = <odd> | unit.length = 2 | Pair.__index = Class
  wide.k7 = <odd> | wide.k7 = nil | table.freeze(wide) | wide = {k7 = 1} | wide = table.clone(wide)
  for i = 200, 500 do wide["k" .. i] = i end | setmetatable(wide, {__index = Derived, __newindex = map})
  table.clear(wide) wide.k7 = 2 | holes.x = 1 | holes[0.5] = 1 | table.clear(holes) | list[-1] = 3
`);

/** What every program starts with. Only functions marked `@native` are compiled. */
export const PRELUDE = `
local function show(value, depth)
  if type(value) == "table" then
    local parts = {}
    for key, item in next, depth > 0 and value or {} do
      if #parts < 200 then table.insert(parts, show(key, 0) .. "=" .. show(item, depth - 1)) end
    end
    table.sort(parts)
    return "{" .. table.concat(parts, ",") .. "}"
  end
  if type(value) == "record" then
    local _, y = pcall(function() return value.y end)
    return typeof(value) .. (if depth > 0 then show({value.x, y}, depth) else "")
  end
  if type(value) == "function" or type(value) == "buffer" then return type(value) end
  return (string.gsub(tostring(value), "-nan", "nan"))
end
local notes = 0
local function report(...)
  local parts = table.pack(...)
  for i = 1, parts.n do parts[i] = show(parts[i], 2) end
  print(table.concat(parts, " "))
end
local function note(...) notes += 1 if notes < 12 then report(...) end end
local round, shared, held, start, stride = 0, 1, nil, 1, 1
Global = 2
math.randomseed(1)
local Class = {inherited = 3} Class.__index = Class
local Derived = setmetatable({x = 4, y = 5, z = 6}, Class) Derived.__index = Derived
Class.method = @native function(self, p) return self.x + p end
@native local function new(x, y) local self = setmetatable({}, Class) self.x = x self.y = y self.z = 0 return self end
@native local function double(p) return p * 2 end
@native local function adder(n) return @native function(p) return p + n end end
@native local function count(...) return select("#", ...) end
@native local function several(n, p) if n == 1 then return p elseif n == 2 then return p, n end return p, n, 3 end
@native local function letter(text, i) return string.sub(text, i, i) end
@native local function plain(p) return if p == p then p else 0 end
@native local function step(limit, i) if i < limit then return i + 1 end end
@native local function upTo(limit) local i = 0 return @native function() i += 1 if i <= limit then return i end end end
@native local function pause(p) if round % 4 == 3 and coroutine.isyieldable() then coroutine.yield(p) end return p end
local operand = {}
for _, event in {"add", "sub", "mul", "div", "mod", "pow", "idiv", "unm", "len", "call", "index", "concat", "lt", "le"} do
  operand["__" .. event] = @native function() shared = #event return 3 end
end
operand = setmetatable({}, operand)
local Pair = {}
@native local function pair(x, y) return setmetatable({x = x, y = y}, Pair) end
Pair.__add = @native function(p, q) return pair(p.x + q.x, p.y + q.y) end
Pair.__sub = @native function(p, q) shared += 1 return pair(p.x - q.x, p.y - q.y) end
Pair.__mul = @native function(p, q) if type(p) == "number" then p, q = q, p end return pair(p.x * q, p.y * q) end
Pair.__div = @native function(p, q) local r = pair(1, 2) held = r return r end
Pair.__mod = @native function(p, q) p.y = q return p end
Pair.__unm = @native function(p) return pair(-p.x, -p.y) end
Pair.__index = @native function(p, k) if k == "length" then return math.sqrt(p.x * p.x + p.y * p.y) end end
@native local function size(t) local n = 0 for _ in pairs(t) do n += 1 end return n end
@native local function byKeys(p) local t = {} for _, k in {"x", "y", "z"} do t[k] = p end return setmetatable(t, Class) end
local unit, wide, holes = pair(1, 1), {}, {1, 2, 3, nil, 5, nil, nil, nil}
for i = 1, 130 do wide["k" .. i] = i end
local object, other, list, map, queue = new(1, 2), new(3, 4.5), {1, 2, 3, 4}, {}, {}
local objects, keys = {object, other, new(5, 6), setmetatable({y = 1}, Derived)}, {"x", "y", "z", "x"}
local target, targets, bytes = double, {double, adder(1), math.abs, adder(3)}, buffer.create(32)
`;
