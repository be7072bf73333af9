-- `loadstring` of new text: rules are turned into source, and each is compiled and run once.

local RULE = [[
local damage, armour = ...
if damage > %d then
	return math.floor(damage * %d / armour) + bonus
end
return damage + %d -- rule %d]]

-- It makes each text differ from those of earlier runs.
local serial = 0

local function main()
	local total = 0
	for rule = 1, 1500 do
		serial = serial + 1
		local source = string.format(RULE, rule, rule % 17, rule % 5, serial)
		local apply = setfenv(assert(loadstring(source)), { math = math, bonus = 2 })
		total = total + apply(500, 3)
	end
	print(total)
	--> 1164165
end

main()
return main
