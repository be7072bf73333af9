-- Loads every definition, fills in what it inherits, and checks its shape and what it refers to.

local Dictionary = require("@packages/collections/dictionary")
local Strings = require("@packages/text/strings")
local shapesFor = require("@self/shapes")

type Definitions = { [string]: { [string]: any } }

local written: { [string]: Definitions } = {
	creatures = require("@self/creatures"),
	floors = require("@self/floors"),
	items = require("@self/items"),
	loot = require("@self/loot"),
	quests = require("@self/quests"),
	recipes = require("@self/recipes"),
	statuses = require("@self/statuses"),
	traps = require("@self/traps"),
}

local function inherit(definitions: Definitions, id: string): { [string]: any }
	local definition = definitions[id]
	if not definition.like then
		return table.clone(definition)
	end
	local base = inherit(definitions, definition.like)
	local merged = Dictionary.merge(base, definition, { like = Dictionary.None })
	if base.stats then
		merged.stats = Dictionary.merge(base.stats, definition.stats)
	end
	return merged
end

local function reference(category: string): (any) -> string?
	return function(id)
		if written[category][id] then
			return nil
		end
		local closest = Strings.closest(tostring(id), Dictionary.keys(written[category]))
		return `{category} has no {id}{if closest then ` (did you mean {closest}?)` else ""}`
	end
end

local shapes = shapesFor(reference)
local Content = { count = 0 }

function Content.check(category: string, definition: any): string?
	return shapes[category](definition)
end

for category, definitions in Dictionary.sorted(written) do
	Content[category] = {}
	for id in Dictionary.sorted(definitions) do
		local definition = inherit(definitions, id)
		local problem = Content.check(category, definition)
		if problem then
			error(`{category}.{id}: {problem}`, 0)
		end
		definition.name = id:gsub("_", " ")
		Content[category][id] = definition
		Content.count += 1
	end
end

return Dictionary.freezeDeep(Content)
