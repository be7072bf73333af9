-- Runs the files that the arguments name, and then each line of standard input.

local files = { ... }
-- A program would take these for its own options.
arg = nil
for _, path in ipairs(files) do
	dofile(path)
end
for line in io.lines() do
	assert(loadstring(line))()
end
