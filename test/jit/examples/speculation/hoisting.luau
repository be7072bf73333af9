-- The shape and the field's type are checked before the loop, which might not have reached them.
function f(settings)
	local total = 0.5
	repeat
		total += settings.step
	until total > 10
	return total
end

f({ step = 2 })
