-- Elements describe what should be on the screen. They are cheap, and made anew at each render.

local Guard = require("@packages/guard")

export type Props = { [string]: any }
export type Component<P> = (props: P) -> Element?
export type Element = { type: string | Component<any>, key: any, props: Props }
export type Context<T> = { default: T, Provider: Component<{ value: T, children: { Element } }> }

local optional = Guard.optional
local size = optional(Guard.integer(0))

local function hostProps(own: { [string]: Guard.Check }): Guard.Check
	own.id, own.children = optional(Guard.string), Guard.table
	own.key = optional(Guard.either(Guard.string, Guard.number))
	own.width, own.height, own.grow = size, size, size
	own.onKey = optional(Guard.callback)
	return Guard.shape(own)
end

local HOSTS: { [string]: Guard.Check } = {
	box = hostProps({
		direction = optional(Guard.oneOf("row", "column")),
		gap = size,
		padding = size,
		border = optional(Guard.boolean),
		title = optional(Guard.string),
	}),
	text = hostProps({
		value = Guard.string,
		align = optional(Guard.oneOf("left", "centre", "right")),
	}),
}

local Element = {}

-- A child that is `false` is left out, so that `condition and element` can be written.
function Element.create(kind: string | Component<any>, given: Props?, children: { Element | false }?): Element
	local props = if given then table.clone(given) else {}
	props.children = {}
	for _, child in children or {} do
		if child then
			table.insert(props.children, child)
		end
	end
	if type(kind) == "string" then
		local check = HOSTS[kind] or error(`there is no host element "{kind}"`, 2)
		local problem = check(props)
		if problem then
			error(`bad props for {kind}: {problem}`, 2)
		end
	end
	return table.freeze({ type = kind, key = props.key, props = props })
end

function Element.createContext<T>(default: T): Context<T>
	return {
		default = default,
		Provider = function(props)
			return props.children[1]
		end,
	}
end

return Element
