-- Upstream writes these in C, with continuations. In Luau each is straight-line code.
local yield = coroutine.yield

function singleYield()
	yield(2)
	return 4
end

function multipleYields(base)
	for step = 1, 3 do
		yield(base + step)
	end
	return base + 4
end

function multipleYieldsWithNestedCall(base, innerYields)
	local function inner()
		if not innerYields then
			return 110
		end
		yield(105)
		return 115
	end
	yield(inner())
	yield(base + 200)
	return base + 210
end

function passthroughCall(callee, first, second)
	return (callee(first, second))
end
passthroughCallMoreResults = passthroughCall
passthroughCallArgReuse = passthroughCall

function passthroughCallVaradic(callee, ...)
	return callee(...)
end
passthroughCallWithState = passthroughCallVaradic

local function resultOrMinusOne(callee)
	local ok, result = pcall(callee)
	return if ok then result else -1
end

function pcallThenCall(first, second)
	return resultOrMinusOne(first) * second()
end

function pcallThenPcall(first, second)
	return resultOrMinusOne(first) * resultOrMinusOne(second)
end

function cYieldingIterator(last, index)
	if index < last then
		yield(index + 1)
		return index + 1, index + 1
	end
end
