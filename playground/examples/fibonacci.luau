-- Nothing but calls. See the WebAssembly tab for what becomes of them.

local function fibonacci(n: number): number
	if n < 2 then
		return n
	end
	return fibonacci(n - 1) + fibonacci(n - 2)
end

for n = 24, 32, 2 do
	print(`fibonacci({n}) = {fibonacci(n)}`)
end
