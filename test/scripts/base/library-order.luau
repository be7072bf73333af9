local function keys(library)
	local names = {}
	for name in library do table.insert(names, name) end
	return table.concat(names, " ")
end
print(keys(math))
--> log e ldexp deg cosh round random frexp tanh floor max sqrt modf huge sqrt2 pow isnan acos phi tau exp pi isfinite tan cos isinf atan map sign ceil clamp noise abs nan sinh asin min randomseed fmod rad atan2 log10 sin lerp
print(keys(table))
--> getn foreachi foreach sort unpack freeze clear pack move insert create maxn isfrozen concat clone find remove
print(keys(bit32))
--> band extract byteswap bor bnot countrz bxor arshift rshift rrotate replace lshift lrotate btest countlz
print(keys(vector))
--> clamp ceil floor one abs zero create normalize min max magnitude cross sign angle dot lerp
print(keys(integer))
--> rem uge clamp le max div tonumber countrz mul ult udiv btest countlz ule gt urem band arshift idiv mod fromstring replace bswap rrotate lt neg lrotate extract rshift bor minsigned create ugt min ge bxor bnot lshift maxsigned sub add
print(keys(debug)) --> info traceback
print(keys(coroutine)) --> resume running yield close status wrap create isyieldable
