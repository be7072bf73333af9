local Guard = require("@packages/guard")
local Json = require("@packages/json")
local Testing = require("@packages/testing")
local Text = require("@packages/text")

local describe, each, expect, it = Testing.describe, Testing.each, Testing.expect, Testing.it

describe("Text", function()
	each("finds the words of {1}", {
		{ "maxHitPoints", "max_hit_points", "MaxHitPoints" },
		{ "HTTPServer", "http_server", "HttpServer" },
		{ "drop-table id", "drop_table_id", "DropTableId" },
	}, function(name, snake, pascal)
		expect(Text.Case.snake(name)).toBe(snake)
		expect(Text.Case.pascal(name)).toBe(pascal)
	end)

	each("writes {1} as {2}", { { 999, "999" }, { 1000, "1,000" }, { -123456, "-123,456" } }, function(amount, text)
		expect(Text.Strings.thousands(amount)).toBe(text)
	end)

	it("wraps at spaces", function()
		expect(Text.Strings.wrap("the quick brown fox", 10)).toEqual({ "the quick", "brown fox" })
	end)

	it("pads by characters, not bytes", function()
		expect(Text.Strings.padStart("né", 4, ".")).toBe("..né")
	end)

	it("suggests only what is close", function()
		expect(Text.Strings.closest("sheild", { "sword", "shield" })).toBe("shield")
		expect(Text.Strings.closest("potion", { "sword", "shield" })).toBeNil()
	end)

	it("lines up a table", function()
		expect(Text.tabulate({ "item", "n" }, { { "axe", 12 } })).toMatch("| axe  | 12 |$")
	end)
end)

describe("Json", function()
	local function anyValue(random: any, depth: number): any
		local kind = random:integer(1, if depth == 0 then 3 else 6)
		if kind == 1 then
			return random:integer(-9999, 9999) / 8
		elseif kind == 2 then
			return random:chance(0.5)
		elseif kind == 3 then
			return utf8.char(random:integer(1, 127), random:integer(1, 2000), random:integer(32, 126))
		end
		local container = {}
		for position = 1, random:integer(1, 5) do
			container[if kind == 4 then position else `field{position}`] = anyValue(random, depth - 1)
		end
		return container
	end

	it("sorts keys and escapes text", function()
		expect(Json.encode({ b = { 1, true }, a = 'say "hi"\n' })).toBe('{"a":"say \\"hi\\"\\n","b":[1,true]}')
	end)

	it("refuses a cycle", function()
		local loop = {}
		loop.self = loop
		expect(function()
			Json.encode(loop)
		end).toThrow("contains itself")
	end)

	each("refuses {1}", {
		{ "[1, 2", "',' or ']'" },
		{ "{a: 1}", "a key" },
		{ '{"a" 1}', "':'" },
		{ "[nope]", "a value" },
		{ "1 2", "the end" },
	}, function(text, expected)
		expect(function()
			Json.decode(text)
		end).toThrow(`expected {expected} on line 1`)
	end)

	Testing.property("reads back what it wrote", 30, function(random)
		local value = anyValue(random, 3)
		expect(Json.decode(Json.encode(value))).toEqual(value)
		expect(Json.decode(Json.encode(value, "\t"))).toEqual(value)
	end)
end)

describe("Guard", function()
	local player = Guard.shape({
		name = Guard.matching("^%u%l+$"),
		level = Guard.integer(1, 60),
		tags = Guard.optional(Guard.array(Guard.oneOf("new", "banned"))),
	})

	it("accepts what fits", function()
		expect(player({ name = "Ada", level = 3, tags = { "new" } })).toBeNil()
	end)

	each("reports {2}", {
		{ 7, "expected table" },
		{ { name = "ada", level = 3 }, "name: .* does not match" },
		{ { name = "Ada", level = 2.5 }, "level: 2.5 is not whole" },
		{ { name = "Ada", level = 3, tags = { "old" } }, "old is not one of" },
		{ { name = "Ada", level = 3, age = 9 }, "age: unknown field" },
	}, function(value, pattern)
		expect(player(value)).toMatch(pattern)
	end)
end)

return nil
