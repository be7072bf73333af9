print("loading", select("#", ...))
leaked = "module"
local count = 0
return {
	bump = function()
		count += 1
		return count
	end,
	sees = function()
		return leaked, mine
	end,
}
