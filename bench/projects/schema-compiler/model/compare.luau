-- What changed between two versions of a schema, and whether old peers would misread it.

local Collections = require("@packages/collections")
local Types = require("./types")

local Array, Set = Collections.Array, Collections.Set

export type Change = { subject: string, description: string, breaks: boolean }

local function index(items: { any }, key: string): { [string]: any }
	local byKey = {}
	for _, item in items do
		byKey[item[key]] = item
	end
	return byKey
end

return function(old: any, new: any): { Change }
	local changes: { Change } = {}
	local function note(type: any, breaks: boolean, format: string, ...: any)
		table.insert(changes, { subject = type.label, description = format:format(...), breaks = breaks })
	end

	local function compareFields(before: any, after: any)
		local known = index(before.fields, "name")
		for _, field in after.fields do
			local previous = known[field.name]
			if not previous then
				note(after, true, "gains the field %s", field.name)
			elseif previous.type.label ~= field.type.label then
				local breaks = previous.type:size() ~= field.type:size()
				note(after, breaks, "%s was %* and is %*", field.name, previous.type, field.type)
			end
		end
	end

	local function compareNames(type: any, before: { string }, after: { string })
		for _, name in Set.new(after):difference(Set.new(before)):toArray() do
			note(type, table.find(after, name) <= #before, "gains %s", name)
		end
		for _, name in Set.new(before):difference(Set.new(after)):toArray() do
			note(type, true, "loses %s", name)
		end
	end

	local previous = index(old.types, "label")
	for _, type in new.types do
		local before = previous[type.label]
		if not before then
			note(type, false, "is new")
		elseif type:isA(Types.Struct) then
			compareFields(before, type)
		else
			compareNames(type, before.members or before.tags, type.members or type.tags)
		end
	end
	return Array.sortBy(changes, function(change)
		return change.subject
	end)
end
