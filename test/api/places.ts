// Scripts for each place that is below a call across which a script cannot yield. Each calls `at(...)` there,
// which the tests define to return its arguments, sooner or later.

/** Every metamethod of `object`, a table, and of `proxy`, a userdata, goes through `at`. */
const PRELUDE = `
  local store = {}
  local events = {
    __index = function(_, key) return at(store[key] or key) end,
    __newindex = function(_, key, value) store[key] = at(value) end,
    __len = function() return at(7) end,
    __iter = function() return at(next), { "a", "b" } end,
    __eq = function() return at(1) end,
    __lt = function(a, b) return at(type(a) == type(b) and not rawequal(a, b)) end,
    __unm = function() return at(-1) end,
    __concat = function(a, b) return at(\`({type(a)} {if type(b) == "string" then b else type(b)})\`) end,
    __tostring = function() return at("shown") end,
  }
  for _, event in { "add", "sub", "mul", "div", "idiv", "mod", "pow" } do
    events["__" .. event] = function(a, b) return at(event .. type(a) .. type(b)) end
  end
  local function newObjects()
    local proxy = newproxy(true)
    for event, handler in events do getmetatable(proxy)[event] = handler end
    return setmetatable({}, events), proxy
  end
  local object, proxy = newObjects()
  local object2, proxy2 = newObjects()
  local function three() return 1, 2, 3 end`;

/** For each of the two, with a second of its kind. */
const onBoth = (body) => `
  local function try(it, other) ${body} end
  for _ = 1, 2 do try(object, object2) end
  for _ = 1, 2 do try(proxy, proxy2) end`;

const BODIES = {
  __index: onBoth(`local key = "k" print(it.x, it[key], it[1], it[2.5])`),
  __newindex: onBoth(
    `local key = "k" it.x, it[key], it[1] = 1, 2, 3 print(store.x, store.k, store[1])`,
  ),
  "a chain of __index and __newindex": `
    local heir = setmetatable({ own = 1 }, { __index = object, __newindex = proxy })
    for i = 1, 4 do heir.x = i print(heir.x, heir.own, heir[i]) end`,
  "a method's __index": `
    store.count = function(self, ...) return rawequal(self, object), select("#", ...), select(-1, ...) end
    local many = table.create(300, "last")
    ${onBoth(`print(it:count(1)) print(it:count(three())) print(it:count(table.unpack(many)))`)}
    print(pcall(function() setmetatable({}, { __index = function() at() end }):missing() end))`,
  "the __index of globals": `
    local function run() fresh = 1 print(one.two.three, math.max(three())) end
    store.print, store.math, store.one, store.two = print, math, object, proxy
    setfenv(run, setmetatable({}, events))
    for _ = 1, 3 do run() end`,
  arithmetic: onBoth(
    `print(it + other, it - 1, 2 - it, 2 * it, it / it, it // 2, it % 2, it ^ 2, -it)`,
  ),
  comparisons: `
    ${onBoth(`print(it == other, it ~= other, it < other, it <= other, it > it, it >= it)`)}
    events.__le = function() return at(nil) end
    for _ = 1, 2 do print(object <= object2, not (object >= object2)) end`,
  __concat: onBoth(
    `print(it .. "a", "a" .. it, 1 .. it, "a" .. it .. "b" .. 2 .. other .. "c" .. "d")`,
  ),
  __len: `${onBoth("print(#it)")}
    print(pcall(function() return #setmetatable({}, { __len = function() return at("x") end }) end))`,
  __iter: `${onBoth("for key, value in it do print(key, value) end")}
    print(pcall(function() for _ in setmetatable({}, { __iter = function() at() end }) do end end))`,
  "a record's metamethod": `
    record Box { value }
    function Box.__add(a, b) return Box { value = at(a.value + b.value) } end
    local one = Box { value = 1 }
    for _ = 1, 3 do print((one + one + one).value) end`,
  "tostring, print and format": onBoth(`
    print(1, it, 2, other)
    print(tostring(it), \`<{it}|{1}|{other}>\`, ("%d%*%%%5s%*"):format(1, it, "x", other))`),
  "the fields of a date": `
    local fields = { year = 2020, month = 2, day = 3, hour = 4, minute = 5, second = 6 }
    local lazy = setmetatable({ day = 9 }, { __index = function(_, key) pcall(error) print(key) return at(fields[key]) end })
    print(require("@lune/datetime").fromUniversalTime(lazy, "more").unixTimestamp)`,
  warn: `warn(1, object, 2, proxy)`,
  sort: `
    local list = { 5, 3, 8, 1, 9, 2, 7, 4, 6, 0, 5 }
    table.sort(list, function(a, b) print(a, b) return at(a > b) end)
    print(table.concat(list))
    local order = { __lt = function(a, b) return at(a[1] < b[1]) end }
    for index, value in list do list[index] = setmetatable({ value * 7 % 10 }, order) end
    table.sort(list)
    for _, box in list do print(box[1]) end
    print(pcall(table.sort, { 1, 2, 3, 4, 5 }, function() return at(true) end))
    print(pcall(table.sort, list, function() at() table.move(list, 1, 11, #list + 1) end))`,
  "a sort with poor pivots": `
    local ranks, list, next, candidate = {}, {}, 0, nil
    for index = 1, 40 do list[index] = index end
    table.sort(list, function(a, b)
      if not ranks[a] and not ranks[b] then next += 1 ranks[if a == candidate then a else b] = next end
      candidate = if not ranks[a] then a elseif not ranks[b] then b else candidate
      return at((ranks[a] or 99) < (ranks[b] or 99))
    end)
    print(table.concat(list, " "))`,
  gsub: `
    print(("one two three"):gsub("(%w)(%w*)", function(first, rest) return at(rest ~= "wo" and rest .. first) end))
    print(("abc"):gsub("", function() return at("-") end, 3))
    print(("aaa"):gsub("^a", function() return at(1) end))
    print(("x y"):gsub("%w", object))
    print(("ab cd"):gsub("%w+", function(word) return (word:gsub(".", function(c) return \`{object}{at(c)}\` end)) end))
    print(pcall(string.gsub, "abc", "b", function() return at({}) end))`,
  "find, foreach and foreachi": `
    print(table.find({ 1, proxy, object2 }, object), table.find({ {}, proxy2 }, proxy, 2))
    print(table.foreach({ a = 1, b = 2, c = 3 }, function(key, value) print(key) return at(value == 2 or nil) end))
    print(table.foreachi({ 4, 5, 6 }, function(index, value) print(index, at(value)) end))`,
  "an xpcall handler": `
    local function handle(problem) return at(\`{problem} at {debug.info(2, "l")}\`) end
    print(xpcall(error, handle, "thrown"))
    print(xpcall(function() return #setmetatable({}, { __len = function() return {} + 1 end }) end, handle))
    print(xpcall(error, function() at() error("again") end))
    print(xpcall(error, function() return select(2, xpcall(error, handle, at("inner"))) end))
    print(xpcall(error, function() pcall(function() at() error() end) return at("went on") end))
    print(xpcall(error, at, "as it is"))
    print(xpcall(error, function() at() end))`,
  "errors that are caught below": `
    local function fail() at() error("no", 0) end
    local failing = setmetatable({}, { __index = fail })
    local catching = setmetatable({}, { __index = function() return select(2, pcall(function() return failing.x end)) end })
    for _ = 1, 3 do print(catching.x, ("ab"):gsub(".", catching), coroutine.isyieldable()) end`,
  "coroutines that are resumed below": `
    local generate = coroutine.wrap(function() while true do coroutine.yield(object.x) end end)
    local lazy = setmetatable({}, { __index = function() return at(generate()) end })
    for _ = 1, 3 do print(lazy.x) end`,
  "a yield, which stays an error": `
    local function yield() at() print(coroutine.isyieldable()) coroutine.yield() end
    local yielding = setmetatable({}, { __index = yield, __tostring = yield })
    for _, try in {
      function() return yielding.x end,
      function() return tostring(yielding) end,
      function() table.sort({ 1, 2 }, yield) end,
      function() return ("a"):gsub(".", yield) end,
      function() return xpcall(error, yield) end,
    } do
      print(coroutine.resume(coroutine.create(try)))
    end`,
  "the limit on nesting": `
    local depth = 0
    local deep = setmetatable({}, { __index = function(self) depth += 1 if depth % 50 == 0 then at() end return self.x end })
    print(xpcall(function() return deep.x end, at))
    print(depth)`,
  "a module's top level": `
    print(require("outer"), pcall(require, "failing"))
    print(setmetatable({}, { __index = function(_, name) return require(name) end }).lazy)`,
};

export const MODULES = {
  outer: `at() return require("inner") .. at(" and outer")`,
  inner: `return (("inner"):gsub(".", at))`,
  failing: `at() error("no")`,
  lazy: `return at("lazy")`,
};

export const PLACES = Object.entries(BODIES).map(([name, body]) => [name, `${PRELUDE}\n${body}`]);

/** A search takes a step for each failure, and so can pause after each. */
export const SEARCHES = `
  local subject = "xx aab aaab (a(b)c) aaaa=aaaa aaac"
  print(subject:find("(a*)(a+)c"))
  print(subject:match("()(%w-)=%2 (.?.?)a*c$"))
  print(subject:find("%f[%(]%b()x"), subject:find("aaac", 2, true), ("aXaaXaabXa"):find("abXa"))
  for first, second in subject:gmatch("(a-)(a?b)") do print(first, second) end
  print(subject:gsub("(a*)ab", "<%1>"))
  print(subject:gsub("a-c", string.upper))
  print(subject:gsub("", "-", 5))
  print(pcall(string.find, "aaab", "a*ab%"))`;
