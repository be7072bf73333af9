local function classify(n)
	if n < 0 then
		return "negative"
	elseif n == 0 then
		return "zero"
	elseif n < 10 then
		return "small"
	else
		return "large"
	end
end
print(classify(-1), classify(0), classify(5), classify(50)) --> negative	zero	small	large

-- Only nil and false are false.
local function truth(value)
	return if value then "yes" else "no"
end
print(truth(nil), truth(false), truth(0), truth(""), truth({})) --> no	no	yes	yes	yes

local function sign(n)
	return if n > 0 then 1 elseif n < 0 then -1 else 0
end
print(sign(3), sign(-3), sign(0), sign(0 / 0)) --> 1	-1	0	0
