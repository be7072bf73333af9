local Clock = require("@packages/clock")
local Collections = require("@packages/collections")
local Promise = require("@packages/promise")
local Testing = require("@packages/testing")
local UI = require("../library")

local Array, Dictionary = Collections.Array, Collections.Dictionary
local describe, expect, it = Testing.describe, Testing.expect, Testing.it
local e, Screen, Store, Widgets = UI.element, UI.Screen, UI.Store, UI.Widgets

type Chore = { text: string, done: boolean }

local chores = Store.reducer({} :: { Chore }, {
	add = function(state, action)
		return Array.concat(state, { { text = action.text, done = false } })
	end,
	toggle = function(state, action)
		return Array.map(state, function(chore, position)
			return if position == action.position then Dictionary.merge(chore, { done = not chore.done }) else chore
		end)
	end,
})

describe("Store", function()
	it("tells nobody of an action that changes nothing", function()
		local store, spy, listener = Store.new(Store.combine({ chores = chores })), Testing.spy()
		store.changed:connect(listener)
		store.dispatch({ type = "sneeze" })
		store.dispatch({ type = "add", text = "sweep" })
		expect(spy).toHaveBeenCalledTimes(1)
	end)

	it("lets a thunk dispatch later", function()
		local clock, store = Clock.new(), Store.new(chores, { Store.thunks })
		store.dispatch(function()
			return Promise.delay(clock, 2, { type = "add", text = "mop" }):andThen(store.dispatch)
		end)
		expect(store.state).toHaveLength(0)
		clock:advance(2)
		expect(store.state).toEqual({ { text = "mop", done = false } })
	end)

	Testing.property("undoes any run of actions", 5, function(random)
		local store, history = Store.new(Store.undoable(chores)), {}
		for step = 1, 15 do
			history[step] = store.state.present
			local kind = random:pick({ "add", "toggle" })
			store.dispatch({ type = kind, text = `chore {step}`, position = random:integer(1, step) })
		end
		for _, earlier in Array.reverse(history) do
			store.dispatch({ type = "undo" })
			expect(store.state.present).toBe(earlier)
		end
	end)
end)

describe("widgets", function()
	Testing.each("a bar shows {1}", { { 0.5, "██░░  50%" }, { 7, "████ 100%" } }, function(fraction, text)
		expect(Screen.new(20, e(Widgets.Progress, { fraction = fraction, width = 4 })):text()).toBe(text)
	end)

	it("an input edits at its caret", function()
		local spy, onSubmit = Testing.spy()
		local screen = Screen.new(20, e(Widgets.Input, { onSubmit = onSubmit }))
		screen:type("lunu")
		screen:press("left", "backspace", "a")
		expect(screen:text()).toBe("lua|u")
		screen:press("enter")
		expect(spy).toHaveLastBeenCalledWith("luau")
	end)

	it("a menu scrolls, and wraps around", function()
		local items = Array.map(Array.range(1, 500), tostring)
		local screen = Screen.new(10, e(Widgets.Menu, { items = items, visible = 2 }))
		screen:press("up", "up")
		expect(screen:rows()).toEqual({ "  498", "> 499" })
	end)

	Testing.property("a table sorts by any column", 2, function(random)
		local rows = Array.map(random:shuffle(Array.range(1, 25)), function(id)
			return { id = id, name = string.char(122 - id):rep(3), score = id * 7 % 26 }
		end)
		local columns = { { field = "name", width = 5 }, { field = "score", width = 3, align = "right" } }
		local screen = Screen.new(12)
		for field, top in Dictionary.sorted({ id = "yyy     7", name = "aaa    19", score = "kkk     1" }) do
			screen:render(e(Widgets.Table, { columns = columns, rows = rows, sortBy = field }))
			expect(screen:rows()[1]).toBe(top)
		end
	end)
end)

describe("a list of chores", function()
	local function Chores(props: { chores: { Chore }, dispatch: Store.Dispatch })
		local done = Array.sum(props.chores, function(chore)
			return if chore.done then 1 else 0
		end)
		return e("box", { border = true, title = "Chores" }, {
			e(Widgets.Input, {
				placeholder = "What next?",
				onSubmit = function(text: string)
					props.dispatch({ type = "add", text = text })
				end,
			}),
			#props.chores > 0 and e(Widgets.Menu, {
				key = "menu",
				visible = 3,
				items = Array.map(props.chores, function(chore)
					return `[{if chore.done then "x" else " "}] {chore.text}`
				end),
				onChoose = function(position: number)
					props.dispatch({ type = "toggle", position = position })
				end,
			}),
			e(Widgets.Progress, { key = "bar", fraction = done / math.max(#props.chores, 1), width = 8 }),
			e(Widgets.Button, {
				key = "undo",
				label = "Undo",
				onPress = function()
					props.dispatch({ type = "undo" })
				end,
			}),
		})
	end

	local store, screen

	Testing.beforeEach(function()
		store = Store.new(Store.undoable(chores))
		screen = Screen.new(24, e(Widgets.connect(store, function(state)
			return { chores = state.present }
		end, Chores)))
		for _, text in { "feed the cat", "water plants", "fix the gate", "write home" } do
			screen:type(text)
			screen:press("enter")
		end
	end)

	it("shows what was typed and ticked", function()
		screen:press("tab", "down", "enter", "down", "down")
		expect(screen:rows()).toEqual({
			"┌Chores────────────────┐",
			"│What next?            │",
			"│  [x] water plants    │",
			"│  [ ] fix the gate    │",
			"│> [ ] write home      │",
			"│██░░░░░░  25%         │",
			"│[ Undo ]              │",
			"└──────────────────────┘",
		})
	end)

	it("undoes the last change", function()
		screen:press("tab", "tab", "enter", "enter")
		expect(screen:text()).never.toMatch("gate")
	end)

	it("stops listening when it is unmounted", function()
		screen:render(nil)
		expect(store.changed.connections).toHaveLength(0)
	end)
end)

return nil
