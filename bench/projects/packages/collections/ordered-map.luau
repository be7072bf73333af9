-- A map that is traversed in the order in which its keys were added.

local OrderedMap = {}
OrderedMap.__index = OrderedMap

type Fields<K, V> = { order: { K }, entries: { [K]: V } }
export type OrderedMap<K, V> = typeof(setmetatable({} :: Fields<K, V>, OrderedMap))

function OrderedMap.new<K, V>(): OrderedMap<K, V>
	return setmetatable({ order = {}, entries = {} }, OrderedMap)
end

function OrderedMap.set<K, V>(self: OrderedMap<K, V>, key: K, value: V)
	if self.entries[key] == nil then
		table.insert(self.order, key)
	end
	self.entries[key] = value
end

function OrderedMap.get<K, V>(self: OrderedMap<K, V>, key: K): V?
	return self.entries[key]
end

function OrderedMap.delete<K, V>(self: OrderedMap<K, V>, key: K): boolean
	local position = table.find(self.order, key)
	if position then
		table.remove(self.order, position)
		self.entries[key] = nil
	end
	return position ~= nil
end

function OrderedMap.values<K, V>(self: OrderedMap<K, V>): { V }
	local values = table.create(#self.order)
	for position, key in self.order do
		values[position] = self.entries[key]
	end
	return values
end

function OrderedMap.__iter<K, V>(self: OrderedMap<K, V>)
	local position = 0
	return function(): (K?, V?)
		position += 1
		local key = self.order[position]
		return key, if key == nil then nil else self.entries[key]
	end
end

function OrderedMap.__len<K, V>(self: OrderedMap<K, V>): number
	return #self.order
end

return OrderedMap
