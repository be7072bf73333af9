-- The source of `shop-1.wasm`, which was built from this folder with `--jit all`. Never build that again.
local prices = require("./prices")

local total = 0
for count = 1, 2000 do
	total += prices.of(if count % 3 == 0 then "rope" else "torch", count % 5)
end
print(`total: {total}`)
print(pcall(prices.of, "dragon", 1))
