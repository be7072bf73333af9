-- The entry and the body are made apart, and nothing else leads to the body.
function f()
	return true
end

f()
