local Base = { kind = "base" }
Base.__index = Base
function Base:describe() return `{self.name} is {self.kind}` end
local Derived = setmetatable({}, Base)
Derived.__index = Derived
local object = setmetatable({ name = "it" }, Derived)

local function describe()
	local text
	for _ = 1, 30 do text = object:describe() end
	return text
end
print(describe()) --> it is base

-- Each change to the chain shows at a site that is already warm.
Derived.kind = "derived"
print(describe()) --> it is derived
function Derived:describe() return "overridden" end
print(describe()) --> overridden
object.describe = function() return "own" end
print(describe()) --> own
object.describe, Derived.describe = nil, nil
print(describe()) --> it is derived
Derived.__index = function(_, key) return function() return `computed {key}` end end
print(describe()) --> computed describe
setmetatable(object, Base)
print(describe()) --> it is base

local echo = setmetatable({ "own", flag = false }, { __index = function(_, key) return key, "dropped" end })
print(echo[1], echo[2], echo[1000], echo.flag, echo[true], rawget(echo, 2), echo.last) --> own	2	1000	false	true	nil	last
print(("abc"):upper(), ("abc").len == string.len, vector.create(1, 2, 3).Y) --> ABC	true	2
