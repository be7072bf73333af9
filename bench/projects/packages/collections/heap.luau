-- A binary heap. `before(a, b)` says whether `a` comes out first.

local Heap = {}
Heap.__index = Heap

type Fields<T> = { items: { T }, before: (T, T) -> boolean }
export type Heap<T> = typeof(setmetatable({} :: Fields<T>, Heap))

local function ascending(a: any, b: any): boolean
	return a < b
end

function Heap.new<T>(before: ((T, T) -> boolean)?): Heap<T>
	return setmetatable({ items = {}, before = before or ascending }, Heap)
end

function Heap.push<T>(self: Heap<T>, value: T)
	local items, position = self.items, #self.items + 1
	while position > 1 and self.before(value, items[position // 2]) do
		items[position] = items[position // 2]
		position //= 2
	end
	items[position] = value
end

function Heap.peek<T>(self: Heap<T>): T?
	return self.items[1]
end

function Heap.pop<T>(self: Heap<T>): T?
	local items = self.items
	local top, moved = items[1], table.remove(items)
	local count, position = #items, 1
	if count == 0 then
		return top
	end
	while position * 2 <= count do
		local child = position * 2
		if child < count and self.before(items[child + 1], items[child]) then
			child += 1
		end
		if not self.before(items[child], moved) then
			break
		end
		items[position] = items[child]
		position = child
	end
	items[position] = moved
	return top
end

function Heap.__len<T>(self: Heap<T>): number
	return #self.items
end

return Heap
