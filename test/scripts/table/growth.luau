-- The places, sizes and lengths of docs/observable-behaviour.md.
local function show(t)
	local keys = {}
	for key in t do table.insert(keys, tostring(key)) end
	return #t, table.concat(keys, " ")
end
local function filled(...)
	local t = {}
	for _, key in { ... } do t[key] = true end
	return t
end

-- More than half of 1 to 8; exactly half; a run that crosses the end of the array part.
print(show(filled(8, 7, 6, 5, 1))) --> 8	1 5 6 7 8
print(show(filled(8, 7, 6, 20, 1))) --> 1	1 8 20 7 6
print(show(filled(5, 3, 2, 1))) --> 3	1 2 3 5
print(show(filled(0, -1, 2 ^ 26 + 1, 2 ^ 31, -2 ^ 31, 2 ^ 53, 1.5, 1))) --> 1	1 0 -2147483648 1.5 67108865 2147483648 9007199254740992 -1

-- An array part that has emptied gives up its last elements.
local thinned = table.create(16, true)
for index = 2, 13 do thinned[index] = nil end
thinned[100] = true
print(show(thinned)) --> 1	1 100 16 14 15

-- Keys come and go, so new ones find homes that hold removed keys and guests.
local seed = 1
local function below(limit)
	seed = seed * 48271 % 0x7fffffff
	return seed % limit
end
local function churn(range, step)
	local t, model, digest = {}, table.create(range, false), 0
	for _ = 1, 12 * range do
		local index = 1 + below(range)
		assert((t[index * step] or false) == model[index])
		model[index] = below(2) == 0
		t[index * step] = model[index] or nil
		digest = (digest * 31 + #t + (next(t) or 0) * 4) % 1000003
	end
	for key in t do digest = (digest * 31 + key * 4) % 1000003 end
	return digest
end
print(churn(12, 1), churn(70, 1), churn(70, 0.5), churn(70, 7)) --> 901640	578430	949594	907438
