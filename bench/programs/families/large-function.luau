-- A generated interpreter: one function with a loop around four hundred cases.

local lines = { "local program, registers = ... for _, instruction in program do" }
table.insert(lines, "local op, a, b = instruction[1], instruction[2], instruction[3]")

local function addCases(first, last)
	if first == last then
		table.insert(lines, `local value = registers[a] if value > {first} then`)
		table.insert(lines, `registers[b] = (value * {first} + registers[1]) % 1009`)
		table.insert(lines, `else registers[b] = bit32.bxor(value, {first}) + math.min(value, 7) end`)
		return
	end
	local middle = (first + last) // 2
	table.insert(lines, `if op <= {middle} then`)
	addCases(first, middle)
	table.insert(lines, "else")
	addCases(middle + 1, last)
	table.insert(lines, "end")
end

addCases(1, 400)
table.insert(lines, "end")
local interpret = loadstring(table.concat(lines, "\n"))

local program = {}
for position = 1, 300 do
	program[position] = { position * 37 % 400 + 1, position % 8 + 1, position * 3 % 8 + 1 }
end

local function main()
	local registers = { 1, 2, 3, 4, 5, 6, 7, 8 }
	for _ = 1, 600 do
		interpret(program, registers)
	end
	print(table.concat(registers, " "))
	--> 622 89 248 384 641 648 414 920
end

main()
return main
