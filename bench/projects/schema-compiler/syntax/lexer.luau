local Diagnostics = require("../diagnostics")

export type Token = { kind: string, text: string, line: number, column: number }

local KEYWORDS = {}
for word in ("import const enum struct union type event call extends from"):gmatch("%a+") do
	KEYWORDS[word] = true
end

-- Tried in order. A rule without a kind is skipped text.
local RULES: { { kind: string?, pattern: string } } = {
	{ pattern = "^[ \t]+" },
	{ kind = "name", pattern = "^[%a_][%w_]*" },
	{ kind = "newline", pattern = "^\r?\n" },
	{ kind = "doc", pattern = "^///[^\n]*" },
	{ pattern = "^//[^\n]*" },
	{ kind = "number", pattern = "^%-?%d+%.%d+" },
	{ kind = "number", pattern = "^%-?%d+" },
	{ kind = "string", pattern = '^"[^"\n]*"' },
	{ kind = "symbol", pattern = "^%.%." },
	{ kind = "symbol", pattern = "^%->" },
	{ kind = "symbol", pattern = "^[{}()<>%[%],:=?@]" },
}

local function match(source: string, position: number): (string?, string?)
	for _, rule in RULES do
		local text = string.match(source, rule.pattern, position)
		if text then
			return text, rule.kind
		end
	end
	return nil, nil
end

return function(file: string, source: string): { Token }
	local tokens: { Token } = {}
	local position, line, lineStart = 1, 1, 1
	while position <= #source do
		local text, kind = match(source, position)
		local column = position - lineStart + 1
		if not text then
			local place = { file = file, line = line, column = column }
			Diagnostics.raise(place, `unexpected '{source:sub(position, position)}'`)
		end
		position += #text
		if kind == "newline" then
			line, lineStart = line + 1, position
		elseif kind then
			if kind == "symbol" or (kind == "name" and KEYWORDS[text]) then
				kind = text
			end
			table.insert(tokens, { kind = kind, text = text, line = line, column = column })
		end
	end
	table.insert(tokens, { kind = "end", text = "the end", line = line, column = 1 })
	return tokens
end
