-- A callback uses more patterns than are kept compiled, and the strings of earlier ones are collected.
local wrong = 0
print(("a=1 b=2 c=3"):gsub("(%a)=(%d)", function(key, value)
	for number = 100, 250 do
		if (`x{number}`):match("^%a" .. number .. "$") == nil then
			wrong += 1
		end
	end
	return value:gsub("%d", "<%0>") .. key
end)) --> <1>a <2>b <3>c	3
print(wrong) --> 0

-- One pattern that is larger than the whole cache.
local long = ("%d"):rep(5000)
print(#("7"):rep(6000):match(long), ("a7"):match("%d"), #("7"):rep(6000):match(long)) --> 5000	7	5000
