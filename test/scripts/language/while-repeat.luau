local n, steps = 27, 0
while n ~= 1 do
	n = if n % 2 == 0 then n / 2 else 3 * n + 1
	steps += 1
end
print(steps) --> 111

while false do
	print("never")
end

-- The condition sees the body's locals.
local tries = 0
repeat
	local isDone = tries >= 30
	tries += 1
until isDone
print(tries) --> 31

local odd = 0
for i = 1, 100 do
	if i % 2 == 0 then continue end
	if i > 60 then break end
	odd += i
end
print(odd) --> 900

local turns = 0
repeat
	turns += 1
	if turns < 50 then continue end
	print("never")
until turns == 40
print(turns) --> 40

local pairsSeen = 0
for _ = 1, 30 do
	while true do
		pairsSeen += 1
		break
	end
end
print(pairsSeen) --> 30

local continue = "still a name"
print(continue) --> still a name
