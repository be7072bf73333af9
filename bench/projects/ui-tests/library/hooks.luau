-- State for components that are plain functions. A hook is known by its place among the calls.

local Element = require("./element")

type Slot = { [string]: any }

local Hooks = {}

local rendering: any = nil
local cursor = 0

function Hooks.render(fiber: any): Element.Element?
	rendering, cursor = fiber, 0
	local ok, result = pcall(fiber.element.type, fiber.element.props)
	rendering = nil
	if not ok then
		error(result, 0)
	elseif cursor ~= #fiber.slots then
		error("a component used fewer hooks than before", 0)
	end
	return result
end

local function nextSlot(): (Slot, boolean)
	assert(rendering, "hooks can only be used while a component renders")
	cursor += 1
	local isNew = rendering.slots[cursor] == nil
	if isNew then
		rendering.slots[cursor] = {}
	end
	return rendering.slots[cursor], isNew
end

local function changed(before: { any }?, after: { any }?): boolean
	if before == nil or after == nil then
		return true
	end
	for position = 1, math.max(#before, #after) do
		if before[position] ~= after[position] then
			return true
		end
	end
	return false
end

function Hooks.useReducer<S, A>(reducer: (S, A) -> S, initial: S): (S, (A) -> ())
	local slot, isNew = nextSlot()
	slot.reducer = reducer
	if isNew then
		local fiber = rendering
		slot.state = initial
		function slot.dispatch(action: A)
			local state = slot.reducer(slot.state, action)
			if state ~= slot.state then
				slot.state = state
				fiber:invalidate()
			end
		end
	end
	return slot.state, slot.dispatch
end

local function replace<S>(state: S, update: S | (S) -> S): S
	return if type(update) == "function" then update(state) else update
end

function Hooks.useState<S>(initial: S): (S, (S | (S) -> S) -> ())
	return Hooks.useReducer(replace, initial)
end

function Hooks.useMemo<T>(compute: () -> T, dependencies: { any }): T
	local slot = nextSlot()
	if changed(slot.dependencies, dependencies) then
		slot.value, slot.dependencies = compute(), dependencies
	end
	return slot.value
end

function Hooks.useEffect(effect: () -> (() -> ())?, dependencies: { any }?)
	local slot = nextSlot()
	if changed(slot.dependencies, dependencies) then
		slot.dependencies = dependencies
		rendering.scheduler.effects:push(function()
			if slot.cleanUp then
				slot.cleanUp()
			end
			slot.cleanUp = effect()
		end)
	end
end

function Hooks.useContext<T>(context: Element.Context<T>): T
	local fiber = rendering
	while fiber and fiber.element.type ~= context.Provider do
		fiber = fiber.parent
	end
	return if fiber then fiber.element.props.value else context.default
end

return Hooks
