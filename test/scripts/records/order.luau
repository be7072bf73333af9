-- The shape is evaluated, then each value as written; only then can the construction fail.
record Person = { name, age }
local log = {}
local function step(what, value)
  table.insert(log, what)
  return value
end
local function flush(...)
  print(table.concat(log, " "), ...)
  table.clear(log)
end

flush(step("shape", Person) { age = step("age", 1), name = step("name", "Al") }.name) --> shape age name	Al
flush(pcall(function()
  return Person {
    wrong = step("wrong", 1),
    name = step("name", "Al"),
  }
end)) --> wrong name	false	script:15: $Person has no field 'wrong'
flush(pcall(function() return Person { wrong = 1, name = error("first", 0) } end)) --> 	false	first

local Current = Person
local function swap()
  Current = nil
  return "Bo"
end
print(typeof(Current { name = swap() })) --> $Person

-- Several can be half built at once.
local function start() return Person { name = coroutine.yield(), age = coroutine.yield() } end
local first, second = coroutine.wrap(start), coroutine.wrap(start)
first() second() first("Cy") second("Di")
local cy, di = first(1), second(2)
print(cy.name, cy.age, di.name, di.age) --> Cy	1	Di	2

local function nest(depth) return Person { age = depth, name = depth > 0 and nest(depth - 1) } end
print(nest(500).name.name.age) --> 498

-- One site may meet shapes of both forms, functions and callable tables.
record Box(value)
record Other = { extra, name }
record Stranger = { id }
local callable = setmetatable({}, { __call = function(_, given) return given end })
local makers = { Person, Box, function(given) return given end, callable, Other, Stranger }
local function make(maker, name) return maker { name = name } end
local kinds = {}
for turn = 1, 120 do
  local index = turn % #makers + 1
  local ok, made = pcall(make, makers[index], "Ed")
  kinds[index] = if ok then typeof(made) else "error"
end
print(table.concat(kinds, " ")) --> $Person $Box table table $Other error
