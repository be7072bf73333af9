// Scripts that are suspended in every way that a save has to keep. Each runs as a task, and prints what it finds.
// `spin` lasts long enough for a slice to end inside it.

const SPIN = "local function spin(...) for _ = 1, 12 do end return ... end\n";

/** The samples require these, so they stay as they are. */
const MODULES = {
  slow: `${SPIN} print("loading") task.wait(2) spin() return { answer = 42 }`,
  ping: `local pong = require("pong") task.wait() export function name() return "ping" .. pong.name() end`,
  pong: `local ping = require("ping") task.wait() print(pcall(function() return ping.name end))
    export function name() return "pong" end`,
  broken: `task.wait() error("no good")`,
};

const BODIES = {
  tables: `
    local keys = { {}, print, 1.5, true, vector.create(1, 2, 3), 7i, "name", coroutine.create(print), buffer.create(1) }
    local map, list, object = {}, table.create(8), { x = 1, y = 2 }
    local function show(t) local out = {} for k, v in t do table.insert(out, tostring(k) .. "=" .. tostring(v)) end print(#t, table.concat(out, " ")) end
    for round = 1, 12 do
      map[keys[round % #keys + 1]] = round
      map["key" .. round] = round
      map[keys[(round * 5) % #keys + 1]] = nil
      map["key" .. round // 2] = nil
      list[round * 3 % 11 + 1] = round
      object[round] = round
      if round == 4 then object.z = 3 object.x = nil end
      task.wait()
      show(map) show(list) show(object)
    end
    table.freeze(object) task.wait() print(table.isfrozen(object), pcall(function() object.y = 1 end))`,

  values: `
    local all = { -0, 0 / 0, 1 / 0, 2 ^ 32, 2 ^ 32 - 1, -1, 0.1, "a\\0\\255", "", -5i, vector.create(0, -0, 1 / 0), false }
    local bytes = buffer.fromstring("bytes")
    local proxy = newproxy(true)
    getmetatable(proxy).__tostring = function() return "proxy" end
    local cycle = {} cycle.self = cycle
    local date = DateTime.fromUnixTimestampMillis(1234567)
    local lune = require("@lune/datetime").fromUnixTimestamp(86400.5)
    local words = string.gmatch("one two three", "%a+")
    print(words(), tostring(cycle), tostring(math.abs), math.random(1000))
    task.wait()
    buffer.writeu8(bytes, 0, 66)
    print(table.unpack(all))
    print(buffer.tostring(bytes), proxy, cycle.self == cycle, tostring(cycle), tostring({}), tostring(math.abs))
    print(date:ToIsoDate(), lune:toIsoDate(), words(), math.random(1000), getmetatable("").__index == string)
    print(require("@lune/serde").encode("json", { 1 }), getmetatable(vector.one).__index(vector.one, "x"))`,

  closures: `
    local function counter() local n = 0 return function() n += 1 return n end, function() return n end end
    local add, get = counter()
    local open = 0
    local function bump() open += 1 end
    local function constant() return function() return "same" end end
    local first = constant()
    for round = 1, 3 do
      local inner = round
      local function peek() inner += open return inner end
      add() bump() task.wait()
      open *= 2
      print(get(), open, peek(), inner, constant() == first)
    end
    local own = setfenv(function() return marker end, { marker = "own" })
    local loaded = loadstring("task.wait() return ... , debug.info(1, 's')", "=loaded")
    print(loaded(own()))`,

  records: `
    record Point(x, y)
    record Person = { name: string, age: number }
    function Point.sum(self) return self.x + self.y end
    local point = Point(1, 2)
    local person = Person { name = spin("Ann"), age = task.wait(1) }
    task.wait()
    print(point:sum(), typeof(point), person.name, person.age, getmetatable(point) == Point, Point(3, 4):sum())`,

  coroutines: `
    local function walk(depth, ...)
      if depth == 0 then return coroutine.yield(...) end
      local ok, result = pcall(walk, depth - 1, depth, ...)
      return result
    end
    local generator = coroutine.wrap(function(...)
      for index, value in function(_, last) if last < 3 then return last + 1, coroutine.yield("step") end end, nil, 0 do
        coroutine.yield(index, spin(value))
      end
      print(xpcall(walk, print, 3, ...))
      coroutine.yield(select("#", ...))
    end)
    local fresh, done, failed = coroutine.create(spin), coroutine.create(spin), coroutine.create(function() spin() error({}) end)
    local bare = coroutine.create(coroutine.yield)
    coroutine.resume(done) coroutine.resume(failed) coroutine.resume(bare)
    for round = 1, 8 do task.wait() print(generator(round, nil)) end
    print(coroutine.resume(fresh, 1), coroutine.status(done), debug.traceback(failed), coroutine.close(failed))
    print(coroutine.resume(bare, "back"))
    print(coroutine.resume(coroutine.create(function() return coroutine.wrap(spin)(1, 2) end)))`,

  tasks: `
    for index = 1, 4 do
      task.delay(index % 3, print, "delayed", index)
      task.spawn(function() spin() for round = 1, 2 do print("task", index, task.wait(index / 2)) end end)
      task.defer(function(...) print("deferred", spin(...)) task.defer(print, "again") end, index)
    end
    task.cancel(task.delay(1, print, "never"))
    local later = task.delay(3, print, "never")
    task.wait(1)
    task.cancel(later)`,

  metamethods: `
    local meta = {}
    for _, name in { "add", "sub", "mul", "div", "idiv", "mod", "pow", "unm", "len" } do
      meta["__" .. name] = function() return spin(#name) end
    end
    function meta.__concat(left, right) spin() return "joined" end
    function meta.__lt() return spin(true) end
    function meta.__eq() return spin(true) end
    function meta.__index(_, key) spin() return key == "method" and function(_, ...) return select("#", ...) end or key end
    function meta.__newindex(_, key, value) print("set", spin(key, value)) end
    function meta.__call(_, ...) return spin(...) end
    function meta.__iter() return spin(ipairs({ "a", "b" })) end
    local a, b = setmetatable({}, meta), setmetatable({}, meta)
    print(a + b, a - 1, 2 - a, a * 2, 2 / a, a // 2, a % b, a ^ 2, -a, #a, "x" .. "y" .. a .. "z" .. b)
    print(a < b, a <= b, a == b, a ~= b, a[1], a[b] == b, a.field, a(1, 2))
    a[1], a.field, a[true] = 1, 2, 3
    for index, value in a do print(index, value) end
    print(a:method(spin(1, 2, 3)), a:method(table.unpack(table.create(300, 1))))
    setfenv(function(...) missing = lib.part print(math.max(spin(...))) end, setmetatable({ print = print }, {
      __index = function(_, key) return spin(if key == "math" then math else a) end,
      __newindex = meta.__newindex,
    }))(4, 5, 6)`,

  callbacks: `
    local shy = setmetatable({}, { __tostring = function() return spin("shy") end, __eq = function() return spin(true) end })
    print(1, shy, 2, shy) warn(shy, 3)
    print(tostring(shy), string.format("%d %* and %* end", 1, shy, shy), \`{shy}!\`)
    print(string.gsub("one two three", "(%w)(%w+)", function(first, rest) return spin(rest .. first) end))
    print(string.gsub("abc", ".", setmetatable({}, { __index = function(_, key) return spin(key:upper()) end })))
    print(table.find({ 1, setmetatable({}, getmetatable(shy)) }, shy))
    table.foreach({ a = 1, b = 2 }, function(...) print(spin(...)) end)
    table.foreachi({ 5, 6 }, function(...) print(spin(...)) end)
    local fields = { year = 2001, month = 2, day = 3, hour = 4, minute = 5, second = 6 }
    print(require("@lune/datetime").fromUniversalTime(setmetatable({}, { __index = function(_, key) return spin(fields[key]) end })):toIsoDate())`,

  sorts: `
    local list = {}
    for index = 1, 14 do list[index] = index * 7 % 17 end
    table.sort(list, function(left, right) return left > right end)
    print(table.concat(list, " "))
    -- It decides each value as late as it can, which makes the pivots poor, and so leads to the heap sort.
    local values, solid, candidate, items = {}, 0, nil, {}
    for index = 1, 48 do items[index] = index end
    table.sort(items, function(left, right)
      if not values[left] and not values[right] then solid += 1 values[left == candidate and left or right] = solid end
      if not values[left] then candidate = left elseif not values[right] then candidate = right end
      return (values[left] or 99) < (values[right] or 99)
    end)
    print(table.concat(items, " "))`,

  searches: `
    local subject = string.rep("ab", 6) .. "c"
    print(string.find(subject, "(a?b*)(.-)()b+(%a*)c$"))
    print(string.match(subject, "(.*)a(.*)%1x?bc"))
    for word, rest in string.gmatch(subject, "(a.-)(b?)c") do print(word, rest) end
    print(string.gsub(subject .. subject, "(.-)b?c", "<%1>"))
    print(string.gsub(subject, "", "-"))
    print(string.find(string.rep("aab", 30) .. "abb", "abb", 2, true))`,

  handlers: `
    local function fail(depth) local kept = depth hold = function() kept += 1 return kept end if depth == 0 then error("deep") end return (fail(depth - 1)) end
    print(xpcall(fail, function(message)
      print(spin(hold()), debug.traceback(message))
      print(xpcall(error, function(inner) return spin(inner) end, "inner"))
      return spin("handled")
    end, 2))
    print(hold(), xpcall(nil, function(message) return spin(message) end))
    print(xpcall(function() return ({}).x.y end, function() spin() error("again") end))
    print(xpcall(table.sort, spin, { 1, 2, 3 }, function() error("in a sort") end))`,

  modules: `
    for index = 1, 2 do task.spawn(function() print(index, require("slow").answer) end) end
    print(require("ping").name())
    print(pcall(require, "broken"))
    print(require("slow") == require("slow"))`,
};

export const SCENARIOS = Object.fromEntries(
  Object.entries(BODIES).map(([name, body]) => [name, SPIN + body]),
);

/** The options of a VM for them, which adds what they print to `lines`. */
export function optionsFor(lines) {
  const log = (line) => void lines.push(line);
  return {
    seed: 1,
    timeZone: "UTC",
    print: log,
    warn: log,
    onTaskError: (error) => log(`failed: ${error.message}`),
    resolveModule: (request) => MODULES[request],
  };
}

/** The script runs only in ticks, so that slices can pause it. */
export function start(vm, name, environment = vm.globals) {
  vm.run("task.defer(...)", { args: [vm.load(SCENARIOS[name], { name, environment })] });
}
