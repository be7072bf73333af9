-- Compiled code counts on what it has seen so far. When that
-- changes, it leaves for the interpreter and is compiled again.
-- The WebAssembly tab says where, and why.

local function weigh(cargo)
	local total = 0
	for _, item in cargo do
		total += item.weight
	end
	return total
end

local function ship(label, item)
	local cargo, total = table.create(200, item), 0
	for _ = 1, 50_000 do
		total += weigh(cargo)
	end
	print(`{total} kg of {label}`)
end

ship("crates", { weight = 3 })
ship("barrels", { litres = 160, weight = 7 })
