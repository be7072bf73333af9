-- Widgets of sixteen kinds, in a hierarchy up to twelve classes deep. Each kind has fields of its own, so every
-- site meets many shapes and many callees.

local function class(parent)
	local new = setmetatable({ super = parent }, parent)
	new.__index = new
	return new
end

local Widget = class()
Widget.padding = 2

function Widget:isVisible()
	return not self.hidden and self.width > 0
end

function Widget:isA(wanted)
	local own = getmetatable(self)
	while own and own ~= wanted do
		own = own.super
	end
	return own ~= nil
end

local classes, makers = {}, {}
for kind = 1, 16 do
	local Kind = class(if kind % 13 == 1 then Widget else classes[kind - 1])
	if kind % 3 == 1 then
		Kind.layOut = loadstring(`return function(self, x) self.x = x + {kind} return self.x + self.width end`)()
	end
	Kind.layOut = Kind.layOut or classes[1].layOut
	classes[kind] = Kind
	makers[kind] = loadstring(`return \{ own{kind} = true, {if kind % 2 == 0 then "z = 0," else ""} x = 0, width = ... }`)
end

local function main()
	local widgets = {}
	for index = 1, 256 do
		local kind = index * 7 % 16 + 1
		widgets[index] = setmetatable(makers[kind](index % 9), classes[kind])
	end
	local total, buttons = 0, 0
	for _ = 1, 600 do
		local x = 0
		for index, widget in widgets do
			if widget:isVisible() then
				x = widget:layOut(x) + widget.padding
			end
			if index % 8 == 0 and widget:isA(classes[1]) then
				buttons += 1
			end
		end
		total += x
	end
	print(total, buttons)
	--> 1703400	19200
end

main()
return main
