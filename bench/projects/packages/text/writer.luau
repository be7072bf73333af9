-- Builds indented text, a line at a time.

local class = require("../class")

local Writer = class("Writer")

function Writer:init(unit: string?)
	self.lines = {} :: { string }
	self.depth = 0
	self.unit = unit or "\t"
end

function Writer:line(text: string)
	table.insert(self.lines, string.rep(self.unit, self.depth) .. text)
	return self
end

function Writer:blank()
	if #self.lines > 0 and self.lines[#self.lines] ~= "" then
		table.insert(self.lines, "")
	end
	return self
end

function Writer:block(opening: string, closing: string?, body: () -> ())
	self:line(opening)
	self.depth += 1
	body()
	self.depth -= 1
	return if closing then self:line(closing) else self
end

function Writer:__tostring(): string
	return table.concat(self.lines, "\n") .. "\n"
end

return Writer
