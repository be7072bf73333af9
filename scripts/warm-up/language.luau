--!strict
-- The build runs this before it saves a code cache, so that the JavaScript around compiling and loading
-- is in it. That includes what the compiler asks of its host: directives, long numerals and powers.
type Point = { x: number, y: number }

local NEAR, FAR = 1e-9, 2 ^ 31

local Path = {}
Path.__index = Path

function Path.new(...: Point)
	return setmetatable({ points = { ... }, name = "path" }, Path)
end

function Path:length(): number
	local total, previous = 0, nil
	for _, point in self.points do
		if previous and point ~= previous then
			total += math.sqrt((point.x - previous.x) ^ 2 + (point.y - previous.y) ^ 2)
		end
		previous = point
	end
	return total
end

local path = Path.new({ x = 0, y = 0 })
for step = 1, 3 do
	path.points[#path.points + 1] = { x = step, y = -step }
end
while path:length() > NEAR and path:length() < FAR do
	table.remove(path.points)
end
pcall(function()
	label = if path.name then `{path.name} ` .. tostring(path:length()) else nil
end)
