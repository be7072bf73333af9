-- Times a program from inside the engine, in the language that every Lua shares.
-- It talks to `session.ts` by printing; see `protocol.ts`.

local MARK = "\30bench "
-- More than C's output buffer holds, since upstream's command has no other way to flush it.
local PADDING = MARK .. string.rep(" ", 32768)

local driver, bodies = {}, {}
local clock = os.clock
local started, ended

local function tell(seconds)
	print(MARK .. string.format('{"seconds":%.9f}', seconds))
end

-- Called just before the program is compiled.
function driver.start()
	started = clock()
end

-- In place of upstream's. A body may return the duration of the part of it that counts.
function driver.runCode(body)
	ended = nil
	body()
	ended = clock()
	table.insert(bodies, body)
end

-- A script that returns a function has that timed from then on. Any other is run again whole.
function driver.runScript(script)
	local returned = script()
	ended = clock()
	local body = type(returned) == "function" and returned or script
	table.insert(bodies, function()
		body()
	end)
end

function driver.firstRun()
	if ended then
		tell(ended - started)
	end
end

function driver.nextRun()
	local total = 0
	for _, body in ipairs(bodies) do
		-- Some engines have no such function, and others one that only fails.
		pcall(collectgarbage)
		local before = clock()
		local own = body()
		local whole = clock() - before
		total = total + (type(own) == "number" and own or whole)
	end
	tell(total)
end

function driver.endReply()
	print(MARK .. "end")
	print(PADDING)
end

return driver
