-- The inline cache has seen one shape, and the branch has gone one way. The other way is not compiled.
function f(account)
	if account.closed then
		error("closed")
	end
	return account
end

f({ closed = false })
