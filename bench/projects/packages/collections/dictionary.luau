-- Functions on tables used as maps. Whatever has an order is sorted by key.

local Dictionary = {}

-- In `merge`, removes the key that it is the value of.
Dictionary.None = newproxy()

local function byTypeThenValue(a: any, b: any): boolean
	local left, right = type(a), type(b)
	if left ~= right then
		return left < right
	elseif left == "number" or left == "string" then
		return a < b
	end
	return tostring(a) < tostring(b)
end

function Dictionary.keys<K, V>(dictionary: { [K]: V }): { K }
	local keys = {}
	for key in pairs(dictionary) do
		table.insert(keys, key)
	end
	table.sort(keys, byTypeThenValue)
	return keys
end

function Dictionary.sorted<K, V>(dictionary: { [K]: V }): () -> (K?, V?)
	local keys, position = Dictionary.keys(dictionary), 0
	return function()
		position += 1
		local key = keys[position]
		if key == nil then
			return nil, nil
		end
		return key, dictionary[key]
	end
end

function Dictionary.values<K, V>(dictionary: { [K]: V }): { V }
	local values = {}
	for _, value in Dictionary.sorted(dictionary) do
		table.insert(values, value)
	end
	return values
end

function Dictionary.count(dictionary: { [any]: any }): number
	local count = 0
	for _ in next, dictionary do
		count += 1
	end
	return count
end

function Dictionary.map<K, V, W>(dictionary: { [K]: V }, transform: (V, K) -> W?): { [K]: W }
	local result = {}
	for key, value in dictionary do
		result[key] = transform(value, key)
	end
	return result
end

function Dictionary.merge(...: { [any]: any }?): { [any]: any }
	local result, sources = {}, table.pack(...)
	for position = 1, sources.n do
		for key, value in sources[position] or {} do
			result[key] = if value == Dictionary.None then nil else value
		end
	end
	return result
end

function Dictionary.copyDeep<T>(value: T): T
	if type(value) ~= "table" then
		return value
	end
	return Dictionary.map(value :: any, Dictionary.copyDeep) :: any
end

function Dictionary.freezeDeep<T>(value: T): T
	if type(value) == "table" and not table.isfrozen(value) then
		table.freeze(value)
		for _, child in pairs(value) do
			Dictionary.freezeDeep(child)
		end
	end
	return value
end

-- When they differ, also returns the path to one difference.
function Dictionary.equalsDeep(a: any, b: any): (boolean, string?)
	if a == b then
		return true
	elseif type(a) ~= "table" or type(b) ~= "table" then
		return false, ""
	end
	for key, value in pairs(a) do
		local same, path = Dictionary.equalsDeep(value, b[key])
		if not same then
			return false, `.{key}{path}`
		end
	end
	for key in pairs(b) do
		if a[key] == nil then
			return false, `.{key}`
		end
	end
	return true
end

function Dictionary.isArray(value: any): boolean
	return type(value) == "table" and Dictionary.count(value) == rawlen(value)
end

return table.freeze(Dictionary)
