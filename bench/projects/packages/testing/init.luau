-- A small test framework: `describe`, `it` and `expect`, with spies and random trials.

local Random = require("./random")
local Text = require("./text")

type Case = { name: string, body: () -> () }
type Group = { name: string, parent: Group?, groups: { Group }, cases: { Case }, setups: { () -> () } }
type Tally = { passed: number, failures: { string } }

local function newGroup(name: string, parent: Group?): Group
	return { name = name, parent = parent, groups = {}, cases = {}, setups = {} }
end

local root = newGroup("")
local current = root

local Testing = { expect = require("@self/expect"), inspect = require("@self/inspect") }

function Testing.describe(name: string, body: () -> ())
	local outer = current
	current = newGroup(name, outer)
	table.insert(outer.groups, current)
	body()
	current = outer
end

function Testing.it(name: string, body: () -> ())
	table.insert(current.cases, { name = name, body = body })
end

function Testing.beforeEach(setup: () -> ())
	table.insert(current.setups, setup)
end

-- One case for each row. `{1}` in the name stands for a row's first value.
function Testing.each(name: string, rows: { { any } }, body: (...any) -> ())
	for _, row in rows do
		local title = name:gsub("{(%d)}", function(position)
			return Testing.inspect(row[tonumber(position)])
		end)
		Testing.it(title, function()
			body(table.unpack(row))
		end)
	end
end

-- A case that must hold for each of several seeds.
function Testing.property(name: string, trials: number, body: (Random.Random) -> ())
	Testing.it(name, function()
		for seed = 1, trials do
			local ok, problem = pcall(body, Random.new(seed))
			if not ok then
				error(`with seed {seed}: {problem}`, 0)
			end
		end
	end)
end

-- Returns a record of calls, and the function that adds to it.
function Testing.spy(behaviour: ((...any) -> ...any)?): ({ calls: { any } }, (...any) -> ...any)
	local spy = { calls = {} }
	return spy, function(...)
		table.insert(spy.calls, table.pack(...))
		return behaviour and behaviour(...)
	end
end

local function setUp(group: Group?)
	if group then
		setUp(group.parent)
		for _, setup in group.setups do
			setup()
		end
	end
end

local function runCase(group: Group, case: Case): string?
	local thread = coroutine.create(function()
		setUp(group)
		case.body()
	end)
	local ok, problem = coroutine.resume(thread)
	if not ok then
		return tostring(problem)
	end
	return if coroutine.status(thread) == "dead" then nil else "it never finished"
end

local function runGroup(group: Group, out: any, tally: Tally)
	for _, case in group.cases do
		local problem = runCase(group, case)
		out:line(`{if problem then "✗" else "✓"} {case.name}`)
		if problem then
			table.insert(tally.failures, `{group.name} {case.name}: {problem}`)
		else
			tally.passed += 1
		end
	end
	for _, inner in group.groups do
		out:block(inner.name, nil, function()
			runGroup(inner, out, tally)
		end)
	end
end

function Testing.run(): boolean
	local out, tally = Text.Writer.new("  "), { passed = 0, failures = {} }
	runGroup(root, out, tally)
	out:blank()
	for _, failure in tally.failures do
		out:line(failure)
	end
	print(`{out}{Text.Strings.plural(tally.passed, "test")} passed, {#tally.failures} failed`)
	return #tally.failures == 0
end

return Testing
