local Collections = require("@packages/collections")
local Testing = require("@packages/testing")

local Array, Dictionary, Set = Collections.Array, Collections.Dictionary, Collections.Set
local describe, each, expect, it = Testing.describe, Testing.each, Testing.expect, Testing.it

local function isEven(value: number): boolean
	return value % 2 == 0
end

describe("Array", function()
	it("maps and filters without changing its argument", function()
		local values = table.freeze({ 1, 2, 3, 4 })
		expect(Array.map(values, math.max)).toEqual({ 1, 2, 3, 4 })
		expect(Array.filter(values, isEven)).toEqual({ 2, 4 })
	end)

	each("slices from {1} to {2}", {
		{ 2, 3, { "b", "c" } },
		{ -2, -1, { "c", "d" } },
		{ 3, 9, { "c", "d" } },
		{ 3, 2, {} },
	}, function(first, last, expected)
		expect(Array.slice({ "a", "b", "c", "d" }, first, last)).toEqual(expected)
	end)

	it("finds the first match and its position", function()
		expect({ Array.find({ 1, 4, 6 }, isEven) }).toEqual({ 4, 2 })
		expect(Array.some({ 1, 3 }, isEven)).toBe(false)
		expect(Array.every({}, isEven)).toBe(true)
	end)

	it("groups, flattens and drops repeats", function()
		expect(Array.groupBy({ "a", "bb", "c" }, string.len)).toEqual({ { "a", "c" }, { "bb" } })
		local letters = Array.flatMap({ "ab", "ba" }, function(word)
			return word:split("")
		end)
		expect(Array.unique(letters)).toEqual({ "a", "b" })
	end)

	it("refuses a range that would never end", function()
		expect(function()
			Array.range(1, 2, 0)
		end).toThrow("cannot be zero")
	end)

	Testing.property("sorts stably", 10, function(random)
		local values = random:shuffle(Array.range(1, 40))
		local sorted = Array.sortBy(values, function(value)
			return value % 2
		end)
		expect(Array.slice(sorted, 1, 20)).toEqual(Array.filter(values, isEven))
		expect(Array.sum(sorted)).toBe(820)
	end)
end)

describe("Dictionary", function()
	it("merges from left to right, and removes keys", function()
		expect(Dictionary.merge({ a = 1, b = 2 }, nil, { a = 3, b = Dictionary.None })).toEqual({ a = 3 })
	end)

	it("orders keys of several types", function()
		expect(Dictionary.keys({ z = 1, [2] = 1, a = 1, [10] = 1 })).toEqual({ 2, 10, "a", "z" })
	end)

	it("copies and freezes all the way down", function()
		local original = Dictionary.freezeDeep({ bag = { coins = { 1 } } })
		local copy = Dictionary.copyDeep(original)
		copy.bag.coins[1] = 2
		expect({ Dictionary.equalsDeep(original, copy) }).toEqual({ false, ".bag.coins.1" })
		expect(function()
			original.bag.coins[1] = 2
		end).toThrow("readonly")
	end)
end)

describe("containers", function()
	it("a set holds each value once", function()
		local set = Set.new({ "b", "a", "b" })
		expect(set).toHaveLength(2)
		expect(set:union(Set.new({ "c" })):difference(Set.new({ "a" })):toArray()).toEqual({ "b", "c" })
	end)

	it("a queue gives the oldest first", function()
		local queue = Collections.Queue.new()
		queue:push("first")
		queue:push("second")
		expect(queue:pop()).toBe("first")
		expect(queue).toHaveLength(1)
	end)

	it("an ordered map keeps a key's place when its value changes", function()
		local map = Collections.OrderedMap.new()
		for position, key in { "z", "y", "x", "z" } do
			map:set(key, position)
		end
		expect(map:delete("y")).toBe(true)
		expect(map:values()).toEqual({ 4, 3 })
	end)

	Testing.property("a heap gives the least first", 10, function(random)
		local heap = Collections.Heap.new()
		for _, value in random:shuffle(Array.range(1, 50)) do
			heap:push(value)
		end
		for expected = 1, 50 do
			expect(heap:pop()).toBe(expected)
		end
		expect(heap:pop()).toBeNil()
	end)
end)

return nil
