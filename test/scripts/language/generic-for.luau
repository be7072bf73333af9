local function show(...)
	local seen = {}
	for key, value, extra in ... do
		table.insert(seen, `{key}={value}{extra or ""}`)
	end
	return table.concat(seen, " ")
end
local mixed = { "a", "b", nil, "d", name = "n" }
print(show(mixed)) --> 1=a 2=b 4=d name=n
print(show(pairs(mixed))) --> 1=a 2=b 4=d name=n
print(show(ipairs(mixed))) --> 1=a 2=b
print(show(next, mixed, 2)) --> 4=d name=n
print(show(function(limit, i)
	if i < limit then return i + 1, i * i, "+" end
end, 3, 0)) --> 1=0+ 2=1+ 3=4+

-- Only nil ends a loop.
print(show(function(_, last) return if last == nil then false else nil end)) --> false=nil

-- Written out, these have instructions of their own.
local count = 0
for _ in pairs(mixed) do count += 1 end
for _ in ipairs(mixed) do count += 10 end
for _ in next, mixed do count += 100 end
print(count) --> 424

local squares = {}
for i = 1, 40 do
	squares[i], squares[`k{i}`] = i, i
end
for key, value in squares do
	squares[key] = if value % 2 == 0 then value * value else nil
end
local sum = 0
for _, value in squares do
	sum += value
end
print(sum) --> 22960

local growing = { 1 }
for index in ipairs(growing) do
	if index < 50 then growing[index + 1] = index end
end
print(#growing) --> 50
