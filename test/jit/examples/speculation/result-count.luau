-- The call has always given one result, so the code after it knows where the results end.
function f(produce)
	return produce()
end

f(os.clock)
