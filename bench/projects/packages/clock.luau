-- Simulated time, with timers.

local class = require("./class")
local Heap = require("./collections/heap")

type Timer = { due: number, order: number, action: (() -> ())? }

local Clock = class("Clock")

function Clock:init()
	self.now, self.created = 0, 0
	self.timers = Heap.new(function(a: Timer, b: Timer)
		return if a.due == b.due then a.order < b.order else a.due < b.due
	end)
end

-- Returns a function that cancels the timer.
function Clock:after(delay: number, action: () -> ()): () -> ()
	self.created += 1
	local timer: Timer = { due = self.now + delay, order = self.created, action = action }
	self.timers:push(timer)
	return function()
		timer.action = nil
	end
end

function Clock:advance(duration: number)
	local goal = self.now + duration
	while #self.timers > 0 and self.timers:peek().due <= goal do
		local timer = self.timers:pop()
		self.now = timer.due
		if timer.action then
			timer.action()
		end
	end
	self.now = goal
end

return Clock
