local Strings = require("@packages/text/strings")
local Tree = require("./syntax/tree")

export type Diagnostic = { place: Tree.Place, message: string, hint: string? }

local Diagnostics = {}

function Diagnostics.raise(place: Tree.Place, message: string, hint: string?): never
	error({ place = place, message = message, hint = hint })
end

function Diagnostics.suggest(name: string, known: { string }): string?
	local closest = Strings.closest(name, known)
	return closest and `did you mean {closest}?`
end

-- Runs `work`, and adds what it raises to `found`. A fault of our own is not a diagnostic.
function Diagnostics.collect(found: { Diagnostic }, work: (...any) -> (), ...: any)
	local ok, problem = pcall(work, ...)
	if not ok then
		if type(problem) ~= "table" then
			error(problem, 0)
		end
		table.insert(found, problem)
	end
end

function Diagnostics.render(diagnostic: Diagnostic, sources: { [string]: string }): string
	local place = diagnostic.place
	local line = sources[place.file]:split("\n")[place.line]:gsub("\t", " ")
	return table.concat({
		string.format("%s:%d:%d: %s", place.file, place.line, place.column, diagnostic.message),
		`  | {line}`,
		`  | {string.rep(" ", place.column - 1)}^{if diagnostic.hint then " " .. diagnostic.hint else ""}`,
	}, "\n")
end

return Diagnostics
