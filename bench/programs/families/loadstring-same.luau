-- `loadstring` of text that it has seen: the formulas of a spreadsheet, loaded each time they are used.

local FORMULAS = {
	"return price * count",
	"return math.max(price - discount, 0) * count",
	"if count > 10 then return price * count * 0.9 end return price * count",
	"local function taxed(sum) return sum * 1.25 end return taxed(price * count)",
}

local function evaluate(formula, cells)
	local compiled = assert(loadstring(formula, "=formula"))
	return setfenv(compiled, cells)()
end

local function main()
	local total = 0
	for row = 1, 3000 do
		local cells = { math = math, price = row % 40, count = row % 16, discount = 5 }
		total = total + evaluate(FORMULAS[row % #FORMULAS + 1], cells)
	end
	print(string.format("%.2f", total))
	--> 459535.90
end

main()
return main
