-- Allocation churn: immutable state updates with an undo history, and a view tree rebuilt and compared.

local seed = 1
local function random()
	seed = seed * 16807.0 % 2147483647
	return seed / 2147483647
end

local function randomInteger(low, high)
	return low + math.floor(random() * (high - low + 1))
end

local function merge(base, changes)
	local result = {}
	for key, value in pairs(base) do
		result[key] = value
	end
	for key, value in pairs(changes) do
		result[key] = value
	end
	return result
end

local function map(list, transform)
	local result = {}
	for index, value in ipairs(list) do
		result[index] = transform(value, index)
	end
	return result
end

local function reduce(state, action)
	return merge(state, {
		version = state.version + 1,
		quests = map(state.quests, function(quest)
			return quest.id == action.id and merge(quest, { progress = (quest.progress + action.amount) % 100 }) or quest
		end),
	})
end

local function element(kind, properties, children)
	return { kind = kind, properties = properties, children = children or {} }
end

local function render(state)
	return element("List", { padding = 4 }, map(state.quests, function(quest, row)
		return element("Row", { y = row * 24, highlighted = quest.progress > 80 }, {
			element("Label", { text = quest.title }),
			element("Bar", { width = quest.progress * 2, height = 8 }),
		})
	end))
end

local function compare(old, new, patches)
	for key, value in pairs(new.properties) do
		if old.properties[key] ~= value then
			patches[#patches + 1] = { target = new, key = key, value = value }
		end
	end
	for index, child in ipairs(new.children) do
		compare(old.children[index], child, patches)
	end
	return patches
end

local function main()
	seed = 11
	local state = { version = 0, quests = {} }
	for id = 1, 20 do
		state.quests[id] = { id = id, title = "Quest " .. id, progress = 0 }
	end
	local view, history, patched = render(state), {}, 0
	for step = 1, 1500 do
		history[step % 50 + 1] = { state = state, view = view }
		state = reduce(state, { id = randomInteger(1, 20), amount = randomInteger(1, 30) })
		if step % 70 == 0 then
			state = history[randomInteger(1, 50)].state
		end
		local nextView = render(state)
		patched = patched + #compare(view, nextView, {})
		view = nextView
	end
	print(string.format("version %d, %d patches", state.version, patched))
	--> version 947, 2178 patches
end

main()
return main
