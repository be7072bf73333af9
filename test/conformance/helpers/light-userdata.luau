-- There is no light userdata. The script needs only a key that is the same for the same argument.
local host = ...
local made = {}

function makelud(value)
	made[value] = made[value] or host.newUserdata({})
	return made[value]
end
