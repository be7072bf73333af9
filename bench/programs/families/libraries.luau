-- The ways of common libraries: a signal that reuses one coroutine, a store that copies its state for each
-- change, and checks of types that are built from closures.

local idleRunner

local function runHandler(handler, ...)
	local runner = idleRunner
	idleRunner = nil
	handler(...)
	idleRunner = runner
end

local function fire(handlers, ...)
	for _, handler in handlers do
		if not idleRunner then
			idleRunner = coroutine.create(function()
				while true do
					runHandler(coroutine.yield())
				end
			end)
			coroutine.resume(idleRunner)
		end
		coroutine.resume(idleRunner, handler, ...)
	end
end

local function merge(...)
	local merged = {}
	for index = 1, select("#", ...) do
		for key, value in pairs((select(index, ...))) do
			merged[key] = value
		end
	end
	return table.freeze(merged)
end

local function ofType(name)
	return function(value)
		return typeof(value) == name
	end
end

local function interface(fields)
	return function(value)
		for key, check in fields do
			if not check(value[key]) then
				return false, `bad field {key}`
			end
		end
		return true
	end
end

local isPlayer = interface({ name = ofType("string"), x = ofType("number"), health = ofType("number") })

local function main()
	local state = { name = "Ada", x = 0, y = 0, health = 100, level = 3 }
	local valid, travelled = 0, 0
	local onChange = {
		function(new)
			valid += if isPlayer(new) then 1 else 0
		end,
		function(new, old)
			travelled += math.abs(new.x - old.x)
		end,
	}
	for step = 1, 20000 do
		local old = state
		state = merge(state, { x = step * 7 % 50, health = if step % 10 == 0 then "none" else 90 })
		fire(onChange, state, old)
	end
	print(valid, travelled)
	--> 18000	240800
end

main()
return main
