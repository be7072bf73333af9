local odd = require("./odd")
local private = 0

export const NAME = "even"
export function isEven(n)
	return n == private or odd.isOdd(n - 1)
end
