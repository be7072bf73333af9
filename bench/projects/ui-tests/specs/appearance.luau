local Array = require("@packages/collections/array")
local Testing = require("@packages/testing")
local UI = require("../library")

local describe, each, expect, it = Testing.describe, Testing.each, Testing.expect, Testing.it
local Colour, e, Screen = UI.Colour, UI.element, UI.Screen

describe("layout", function()
	each("aligns text to the {1}", { { "left", "hi" }, { "centre", "  hi" }, { "right", "    hi" } }, function(align, row)
		expect(Screen.new(6, e("text", { value = "hi", align = align })):text()).toBe(row)
	end)

	it("wraps text inside a border", function()
		local note = e("box", { border = true, title = "Note" }, { e("text", { value = "mind the gap" }) })
		expect(Screen.new(11, note):rows()).toEqual({
			"┌Note─────┐",
			"│mind the │",
			"│gap      │",
			"└─────────┘",
		})
	end)

	it("shares spare room by weight", function()
		local screen = Screen.new(34, e("box", { direction = "row", gap = 2 }, {
			e("box", { id = "side", grow = 1, height = 1 }),
			e("box", { id = "body", grow = 3 }),
		}))
		expect(screen:frameOf("side").width).toBe(8)
		expect(screen:frameOf("body")).toEqual({ x = 10, y = 0, width = 24, height = 1 })
	end)

	it("paints nothing outside the canvas", function()
		local canvas = UI.Canvas.new(3, 1)
		canvas:write(-1, 0, "abcde")
		expect(canvas:rows()).toEqual({ "bcd" })
	end)

	local function anyTree(random: any, depth: number)
		if depth == 0 then
			return e("text", { value = ("x"):rep(random:integer(1, 3)), grow = random:integer(0, 2) })
		end
		local children = Array.map(Array.range(1, random:integer(1, 3)), function()
			return anyTree(random, depth - 1)
		end)
		local direction = random:pick({ "row", "column" })
		return e("box", { direction = direction, gap = random:integer(0, 1), border = random:chance(0.3) }, children)
	end

	Testing.property("keeps children inside their parent", 12, function(random)
		Screen.new(160, anyTree(random, 3)):layOut():walk(function(node)
			for _, child in node.children do
				expect(child.frame.x + child.frame.width).toBeAtMost(node.frame.x + node.frame.width)
				expect(child.frame.y + child.frame.height).toBeAtMost(node.frame.y + node.frame.height)
			end
		end)
	end)
end)

describe("Colour", function()
	it("reads short and long forms", function()
		expect(Colour.parse("#f80")).toEqual(Colour.new(255, 136, 0))
		expect(function()
			Colour.parse("#ff80")
		end).toThrow("not a colour")
	end)

	it("mixes", function()
		expect(tostring(Colour.parse("#000"):mix(Colour.parse("#ff0080"), 0.5))).toBe("#800040")
	end)

	it("gives black on white the greatest contrast", function()
		expect(Colour.parse("#000"):contrast(Colour.parse("#fff"))).toBeNear(21)
	end)
end)

describe("Spring", function()
	local function peak(damping: number): number
		local spring, highest = UI.Spring.new(0, 2, damping), 0
		spring.goal = 1
		for _ = 1, 120 do
			highest = math.max(highest, spring:advance(1 / 60))
		end
		return highest
	end

	it("overshoots only if it is lightly damped", function()
		expect(peak(1)).toBeAtMost(1)
		expect(peak(0.3)).never.toBeAtMost(1.2)
	end)

	it("brings a vector to rest at its goal", function()
		local spring = UI.Spring.new(vector.zero)
		spring.goal = vector.create(3, 4, 0)
		expect(spring:advance(3)).toBe(spring.goal)
	end)
end)

describe("Translator", function()
	local catalogue = {
		en = { coins = "{name} has {count} {count|coin|coins}", quit = "Quit" },
		fr = { coins = "{name} a {count} {count|pièce|pièces}" },
	}

	each("says {3}", {
		{ "en", 1, "Ada has 1 coin" },
		{ "en-GB", 2500, "Ada has 2,500 coins" },
		{ "fr-CA", 2, "Ada a 2 pièces" },
	}, function(locale, count, expected)
		expect(UI.Translator.new(catalogue, locale)("coins", { name = "Ada", count = count })).toBe(expected)
	end)

	it("falls back on English, and then on the key", function()
		local say = UI.Translator.new(catalogue, "fr")
		expect({ say("quit"), say("save") }).toEqual({ "Quit", "?save?" })
	end)
end)

return nil
