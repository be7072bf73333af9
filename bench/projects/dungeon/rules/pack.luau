-- What the hero carries and wears.

local Dictionary = require("@packages/collections/dictionary")
local Content = require("../content")
local Dice = require("./dice")

export type Pack = { counts: { [string]: number }, worn: { [string]: string }, gold: number }

local Pack = {}

function Pack.new(): Pack
	return { counts = {}, worn = {}, gold = 0 }
end

function Pack.add(pack: Pack, item: string, count: number)
	local total = (pack.counts[item] or 0) + count
	assert(total >= 0, `there is not enough {item}`)
	pack.counts[item] = if total > 0 then total else nil
end

local function merit(item: string?): number
	local definition = item and Content.items[item]
	if not definition then
		return 0
	end
	local score = if definition.attack then Dice.mean(definition.attack[1].amount) else 0
	for _, amount in definition.bonuses or {} do
		score += amount
	end
	return score
end

-- Returns whether the item was better than what was worn.
function Pack.wearIfBetter(pack: Pack, item: string): boolean
	local slot = Content.items[item].slot
	if not slot or merit(item) <= merit(pack.worn[slot]) then
		return false
	end
	if pack.worn[slot] then
		Pack.add(pack, pack.worn[slot], 1)
	end
	Pack.add(pack, item, -1)
	pack.worn[slot] = item
	return true
end

function Pack.withTag(pack: Pack, tag: string): string?
	for item in Dictionary.sorted(pack.counts) do
		if table.find(Content.items[item].tags, tag) then
			return item
		end
	end
	return nil
end

function Pack.craft(pack: Pack, recipe: any): boolean
	for item, count in recipe.needs do
		if (pack.counts[item] or 0) < count then
			return false
		end
	end
	for item, count in recipe.needs do
		Pack.add(pack, item, -count)
	end
	Pack.add(pack, recipe.makes, 1)
	return true
end

return Pack
