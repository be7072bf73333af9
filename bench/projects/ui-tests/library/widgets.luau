local Array = require("@packages/collections/array")
local Dictionary = require("@packages/collections/dictionary")
local Element = require("./element")
local Hooks = require("./hooks")

local e = Element.create

local Widgets = {}

function Widgets.Button(props: { label: string, onPress: () -> () })
	return e("text", {
		value = `[ {props.label} ]`,
		onKey = function(key: string)
			if key == "enter" then
				props.onPress()
			end
		end,
	})
end

function Widgets.Progress(props: { fraction: number, width: number })
	local fraction = math.clamp(props.fraction, 0, 1)
	local filled = math.round(fraction * props.width)
	local bar = ("█"):rep(filled) .. ("░"):rep(props.width - filled)
	return e("text", { value = string.format("%s %3.0f%%", bar, fraction * 100) })
end

type Editing = { text: string, caret: number }

local function edit(state: Editing, key: string): Editing
	local before, after = state.text:sub(1, state.caret), state.text:sub(state.caret + 1)
	if key == "left" or key == "right" then
		local caret = state.caret + (if key == "left" then -1 else 1)
		return { text = state.text, caret = math.clamp(caret, 0, #state.text) }
	elseif key == "backspace" then
		before = before:sub(1, -2)
	elseif key == "clear" then
		before, after = "", ""
	elseif #key == 1 then
		before ..= key
	else
		return state
	end
	return { text = before .. after, caret = #before }
end

function Widgets.Input(props: { placeholder: string?, onSubmit: (string) -> () })
	local state, dispatch = Hooks.useReducer(edit, { text = "", caret = 0 })
	local shown = state.text:sub(1, state.caret) .. "|" .. state.text:sub(state.caret + 1)
	return e("text", {
		value = if state.text == "" then props.placeholder or shown else shown,
		onKey = function(key: string)
			if key == "enter" then
				props.onSubmit(state.text)
			end
			dispatch(if key == "enter" then "clear" else key)
		end,
	})
end

-- A list with one item chosen, of which only `visible` rows are mounted.
function Widgets.Menu(props: { items: { string }, visible: number, onChoose: (number) -> () })
	local chosen, choose = Hooks.useState(1)
	chosen = math.min(chosen, #props.items)
	local first = math.max(chosen - props.visible + 1, 1)
	local shown = Array.slice(props.items, first, first + props.visible - 1)
	local function onKey(key: string)
		if key == "enter" then
			props.onChoose(chosen)
		else
			choose((chosen - 1 + (if key == "up" then -1 else 1)) % #props.items + 1)
		end
	end
	return e(
		"box",
		{ onKey = onKey },
		Array.map(shown, function(item, offset)
			local position = first + offset - 1
			return e("text", { key = position, value = (position == chosen and "> " or "  ") .. item })
		end)
	)
end

export type Column = { field: string, width: number, align: string? }

function Widgets.Table(props: { columns: { Column }, rows: { any }, sortBy: string })
	local sorted = Hooks.useMemo(function()
		return Array.sortBy(props.rows, function(row)
			return row[props.sortBy]
		end)
	end, { props.rows, props.sortBy })
	local lines = Array.map(sorted, function(row)
		local cells = Array.map(props.columns, function(column)
			return e("text", { value = tostring(row[column.field]), width = column.width, align = column.align })
		end)
		return e("box", { key = row.id, direction = "row", gap = 1 }, cells)
	end)
	return e("box", nil, lines)
end

-- Gives `component` the props that `pick` takes from a store's state, and the store's dispatch.
function Widgets.connect<S, P>(store: any, pick: (S) -> P, component: Element.Component<P>)
	return function(props: Element.Props)
		local state, setState = Hooks.useState(store.state)
		Hooks.useEffect(function()
			local connection = store.changed:connect(setState)
			return function()
				connection:disconnect()
			end
		end, {})
		return e(component, Dictionary.merge(props, pick(state), { dispatch = store.dispatch }))
	end
end

return table.freeze(Widgets)
