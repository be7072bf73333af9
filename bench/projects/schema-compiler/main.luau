-- Builds every release of a game's network protocol: generates code and documents from its schema,
-- tries the generated codec on made-up messages, and lists what changed.

local checksum = require("@packages/checksum")
local Collections = require("@packages/collections")
local Json = require("@packages/json")
local Text = require("@packages/text")
local Compiler = require("./compiler")
local Diagnostics = require("./diagnostics")
local compare = require("./model/compare")
local Sampler = require("./model/sampler")

local Dictionary, plural = Collections.Dictionary, Text.Strings.plural

local SAMPLES_PER_MESSAGE = 12

local function tryCodec(schema: any, source: string): (number, number)
	local codec = assert(loadstring(source, "=codec"))()
	local sampler, packets, bytes = Sampler.new(#source), 0, 0
	for _, message in schema.messages do
		local body = message.body
		local least, most = body:size()
		for _ = 1, SAMPLES_PER_MESSAGE do
			local value = body:accept(sampler)
			local packet = codec.encode(body.label, value)
			local same, path = Dictionary.equalsDeep(value, codec.decode(body.label, packet))
			assert(same, `{body}{path} did not survive`)
			assert(#packet >= least and #packet <= most, `{body} took {#packet} bytes`)
			packets += 1
			bytes += #packet
		end
	end
	assert(not pcall(codec.encode, "MoveItem", { source = 0, target = 1 }), "a range is not checked")
	return packets, bytes
end

local function build(sources: Compiler.Sources, version: string): any
	local schema, problems = Compiler.analyse(sources, "protocol")
	if #problems > 0 then
		error(Diagnostics.render(problems[1], sources))
	end
	print(`release {version}: {plural(#schema.types, "type")}, {plural(#schema.messages, "message")}`)

	local outputs, rows = Compiler.generate(schema), {}
	for name, text in Dictionary.sorted(outputs) do
		table.insert(rows, { name, #text:split("\n") - 1, #text, checksum(text) })
	end
	print(Text.tabulate({ "file", "lines", "bytes", "checksum" }, rows))

	assert(Dictionary.count(Json.decode(outputs["schema.json"])["$defs"]) == #schema.types)
	local packets, bytes = tryCodec(schema, outputs["codec.luau"])
	print(`{plural(packets, "packet")} of {Text.Strings.thousands(bytes)} bytes came back the same`)
	return schema
end

local sources = table.clone(require("./schemas/game"))
local previous = nil
for _, release in require("./schemas/releases") do
	for _, edit in release.edits do
		local source = sources[edit.file]
		local first, last = assert(source:find(edit.old, 1, true))
		sources[edit.file] = source:sub(1, first - 1) .. edit.new .. source:sub(last + 1)
	end
	local schema = build(sources, release.version)
	for _, change in previous and compare(previous, schema) or {} do
		print(`  {if change.breaks then "!" else "+"} {change.subject} {change.description}`)
	end
	previous = schema
	print()
end

local mistakes = require("./schemas/mistakes")
local everything = Dictionary.merge(sources, mistakes)
for name in Dictionary.sorted(mistakes) do
	local _, problems = Compiler.analyse(everything, name)
	assert(#problems > 0, `{name} was accepted`)
	for _, problem in problems do
		print(Diagnostics.render(problem, everything))
	end
end
