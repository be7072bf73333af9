local Set = require("@packages/collections/set")
local Codec = require("./backends/codec")
local Declarations = require("./backends/declarations")
local JsonSchema = require("./backends/json-schema")
local Manual = require("./backends/manual")
local Diagnostics = require("./diagnostics")
local resolve = require("./model/resolver")
local parse = require("./syntax/parser")

export type Sources = { [string]: string }

local BACKENDS = {
	["codec.luau"] = Codec,
	["types.luau"] = Declarations.LuauTypes,
	["types.ts"] = Declarations.TypeScript,
	["schema.json"] = JsonSchema,
	["manual.md"] = Manual,
}

local Compiler = {}

-- Reads `entry` and all that it imports. The schema is only complete if there are no problems.
function Compiler.analyse(sources: Sources, entry: string): (resolve.Schema, { Diagnostics.Diagnostic })
	local files, problems, seen = {}, {}, Set.new()
	local function load(name: string)
		if seen:add(name) then
			local file = parse(name, assert(sources[name], `there is no file {name}`))
			for _, import in file.imports do
				load(import)
			end
			table.insert(files, file)
		end
	end
	Diagnostics.collect(problems, load, entry)
	return resolve(files, problems), problems
end

function Compiler.generate(schema: resolve.Schema): { [string]: string }
	local outputs = {}
	for name, backend in BACKENDS do
		outputs[name] = backend.new(schema):generate()
	end
	return outputs
end

return Compiler
