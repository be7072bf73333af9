local Array = require("@packages/collections/array")
local Testing = require("@packages/testing")
local UI = require("../library")

local describe, expect, it = Testing.describe, Testing.expect, Testing.it
local e, Screen = UI.element, UI.Screen

local function label(value: any)
	return e("text", { value = tostring(value) })
end

describe("elements", function()
	Testing.each("refuse {2} on a {1}", {
		{ "text", { value = 5 }, "expected string" },
		{ "box", { direction = "up" }, "not one of row, column" },
		{ "box", { colour = "red" }, "unknown field" },
		{ "image", {}, "no host element" },
	}, function(kind, props, message)
		expect(function()
			e(kind, props)
		end).toThrow(message)
	end)

	it("leave out children that are false", function()
		expect(e("box", nil, { false, label("shown"), false }).props.children).toHaveLength(1)
	end)
end)

describe("hooks", function()
	it("render once for several changes of state", function()
		local setCount
		local spy, Counter = Testing.spy(function()
			local count
			count, setCount = UI.useState(0)
			return label(count)
		end)
		local screen = Screen.new(10, e(Counter))
		setCount(5)
		setCount(function(count)
			return count + 1
		end)
		expect(screen:text()).toBe("6")
		expect(spy).toHaveBeenCalledTimes(2)
	end)

	it("clean up an effect before the next, and at the end", function()
		local log = {}
		local function Room(props: { name: string })
			UI.useEffect(function()
				table.insert(log, `join {props.name}`)
				return function()
					table.insert(log, `leave {props.name}`)
				end
			end, { props.name })
			return nil
		end
		local screen = Screen.new(10)
		for _, name in { "hall", "hall", "yard" } do
			screen:render(e(Room, { name = name }))
		end
		screen:render(nil)
		expect(log).toEqual({ "join hall", "leave hall", "join yard", "leave yard" })
	end)

	it("compute a memo only when its inputs change", function()
		local spy, compute = Testing.spy()
		local function Report(props: { year: number })
			return label(UI.useMemo(compute, { props.year }))
		end
		local screen = Screen.new(10)
		for _, year in { 1, 1, 2, 2 } do
			screen:render(e(Report, { year = year }))
		end
		expect(spy).toHaveBeenCalledTimes(2)
	end)

	it("read the nearest provider", function()
		local Theme = UI.createContext("light")
		local function Name()
			return label(UI.useContext(Theme))
		end
		local tree = e("box", nil, { e(Name), e(Theme.Provider, { value = "dark" }, { e(Name) }) })
		expect(Screen.new(10, tree):rows()).toEqual({ "light", "dark" })
	end)

	it("stop an effect that never settles", function()
		local function Restless()
			local count, setCount = UI.useState(0)
			UI.useEffect(function()
				setCount(count + 1)
			end)
			return nil
		end
		expect(function()
			Screen.new(10, e(Restless))
		end).toThrow("keep changing")
	end)

	it("cannot be used outside a component", function()
		expect(UI.useState).toThrow("while a component renders")
	end)
end)

describe("the reconciler", function()
	local function Remembering(props: { name: number })
		return label(`{UI.useState(props.name)}={props.name}`)
	end

	local function list(names: { number })
		return e(
			"box",
			nil,
			Array.map(names, function(name)
				return e(Remembering, { key = name, name = name })
			end)
		)
	end

	it("refuses a key that is used twice", function()
		expect(function()
			Screen.new(10, list({ 1, 1 }))
		end).toThrow("two children")
	end)

	Testing.property("keeps state with its key through any reordering", 6, function(random)
		local screen = Screen.new(10)
		for _ = 1, 5 do
			local names = Array.slice(random:shuffle(Array.range(1, 16)), 1, random:integer(4, 16))
			screen:render(list(names))
			expect(screen:rows()).toEqual(Array.map(names, function(name)
				return `{name}={name}`
			end))
		end
	end)
end)

return nil
