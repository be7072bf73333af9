-- Tasks take turns, and wait in real time.
-- The bars leave the waiting out.

local function countDown(name: string, from: number, seconds: number)
	for left = from, 1, -1 do
		print(`{name}: {left}`)
		task.wait(seconds)
	end
	print(`{name}: lift-off`)
end

task.spawn(countDown, "Hare", 4, 0.15)
task.delay(0.1, countDown, "Tortoise", 2, 0.4)
task.defer(print, "Both are on the pad.")
