local Array = require("../collections/array")

local Case = {}

function Case.words(name: string): { string }
	local spaced = name:gsub("(%l)(%u)", "%1 %2"):gsub("(%u)(%u%l)", "%1 %2")
	local words = {}
	for word in spaced:gmatch("%w+") do
		table.insert(words, word:lower())
	end
	return words
end

function Case.capitalise(word: string): string
	return (word:gsub("^%l", string.upper))
end

function Case.pascal(name: string): string
	return table.concat(Array.map(Case.words(name), Case.capitalise))
end

function Case.camel(name: string): string
	return (Case.pascal(name):gsub("^%u", string.lower))
end

function Case.snake(name: string): string
	return table.concat(Case.words(name), "_")
end

function Case.kebab(name: string): string
	return table.concat(Case.words(name), "-")
end

function Case.title(name: string): string
	return Case.capitalise(table.concat(Case.words(name), " "))
end

return table.freeze(Case)
