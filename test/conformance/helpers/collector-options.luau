-- Upstream's harness and its command complain of an unknown option in different words.
local original = collectgarbage

function collectgarbage(option, ...)
	local isKnown, result = pcall(original, option, ...)
	if not isKnown then
		error(`invalid argument #1 to 'collectgarbage' (invalid option '{option}')`, 2)
	end
	return result
end
