-- State that only changes by reducers, in answer to actions.

local Collections = require("@packages/collections")
local Signal = require("@packages/signal")

local Array, Dictionary = Collections.Array, Collections.Dictionary

export type Action = { type: string, [string]: any }
export type Reducer<S> = (S?, Action) -> S
export type Dispatch = (any) -> any
export type Middleware = (store: any, forward: Dispatch) -> Dispatch

local Store = {}

function Store.new<S>(reducer: Reducer<S>, middleware: { Middleware }?)
	local store = { state = reducer(nil, { type = "init" }), changed = Signal.new() }
	local function reduce(action: Action)
		assert(type(action) == "table" and action.type, "an action needs a type")
		local before = store.state
		store.state = Dictionary.freezeDeep(reducer(before, action))
		if store.state ~= before then
			store.changed:fire(store.state, before)
		end
	end
	store.dispatch = Array.reduce(Array.reverse(middleware or {}), function(forward, layer)
		return layer(store, forward)
	end, reduce)
	return store
end

function Store.reducer<S>(initial: S, handlers: { [string]: (S, Action) -> S }): Reducer<S>
	return function(state, action)
		local handler, known = handlers[action.type], if state == nil then initial else state
		return if handler then handler(known, action) else known
	end
end

function Store.combine(reducers: { [string]: Reducer<any> }): Reducer<{ [string]: any }>
	return function(state, action)
		local result, isSame = {}, state ~= nil
		for key, reducer in reducers do
			result[key] = reducer(state and state[key], action)
			isSame = isSame and result[key] == state[key]
		end
		return if isSame then state else result
	end
end

function Store.undoable<S>(reducer: Reducer<S>): Reducer<{ past: { S }, present: S }>
	return function(state, action)
		if state == nil then
			return { past = {}, present = reducer(nil, action) }
		elseif action.type == "undo" then
			local last = state.past[#state.past]
			return if last == nil then state else { past = Array.slice(state.past, 1, -2), present = last }
		end
		local present = reducer(state.present, action)
		if present == state.present then
			return state
		end
		return { past = Array.concat(state.past, { state.present }), present = present }
	end
end

-- Lets a function be dispatched, which is called with the store.
function Store.thunks(store: any, forward: Dispatch): Dispatch
	return function(action)
		return if type(action) == "function" then action(store) else forward(action)
	end
end

return table.freeze(Store)
