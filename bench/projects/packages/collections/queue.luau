local Queue = {}
Queue.__index = Queue

type Fields<T> = { items: { [number]: T }, first: number, last: number }
export type Queue<T> = typeof(setmetatable({} :: Fields<T>, Queue))

function Queue.new<T>(): Queue<T>
	return setmetatable({ items = {}, first = 1, last = 0 }, Queue)
end

function Queue.push<T>(self: Queue<T>, value: T)
	self.last += 1
	self.items[self.last] = value
end

function Queue.pop<T>(self: Queue<T>): T?
	if self:isEmpty() then
		return nil
	end
	local value = self.items[self.first]
	self.items[self.first] = nil
	self.first += 1
	return value
end

function Queue.isEmpty<T>(self: Queue<T>): boolean
	return self.first > self.last
end

function Queue.__len<T>(self: Queue<T>): number
	return self.last - self.first + 1
end

return Queue
