local even = require("./even")

export const earlyRead = select(2, pcall(function() return even.NAME end))
export const earlyWrite = select(2, pcall(function() even.NAME = 1 end))
export function isOdd(n)
	return n ~= 0 and even.isEven(n - 1)
end
export function partner()
	return even
end
