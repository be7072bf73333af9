local Colour = {}
Colour.__index = Colour

export type Colour = typeof(setmetatable({} :: { red: number, green: number, blue: number }, Colour))

function Colour.new(red: number, green: number, blue: number): Colour
	return table.freeze(setmetatable({ red = red, green = green, blue = blue }, Colour))
end

function Colour.parse(text: string): Colour
	local digits = text:match("^#(%x+)$") or ""
	if #digits == 3 then
		digits = digits:gsub(".", "%0%0")
	end
	assert(#digits == 6, `{text} is not a colour`)
	local bits = tonumber(digits, 16)
	return Colour.new(bit32.extract(bits, 16, 8), bit32.extract(bits, 8, 8), bit32.band(bits, 0xff))
end

function Colour.__add(a: Colour, b: Colour): Colour
	return Colour.new(a.red + b.red, a.green + b.green, a.blue + b.blue)
end

function Colour.__mul(colour: Colour, factor: number): Colour
	return Colour.new(colour.red * factor, colour.green * factor, colour.blue * factor)
end

function Colour.__eq(a: Colour, b: Colour): boolean
	return tostring(a) == tostring(b)
end

function Colour.__tostring(self: Colour): string
	return ("#%02x%02x%02x"):format(math.round(self.red), math.round(self.green), math.round(self.blue))
end

function Colour.mix(self: Colour, other: Colour, share: number): Colour
	return self * (1 - share) + other * share
end

local function linear(channel: number): number
	local share = channel / 255
	return if share <= 0.04045 then share / 12.92 else ((share + 0.055) / 1.055) ^ 2.4
end

function Colour.luminance(self: Colour): number
	return 0.2126 * linear(self.red) + 0.7152 * linear(self.green) + 0.0722 * linear(self.blue)
end

function Colour.contrast(self: Colour, other: Colour): number
	local a, b = self:luminance() + 0.05, other:luminance() + 0.05
	return math.max(a / b, b / a)
end

return Colour
