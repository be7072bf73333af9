-- Starts a game up, plays a short session with a save and a load in it, and reports.

local checksum = require("@packages/checksum")
local Collections = require("@packages/collections")
local Text = require("@packages/text")
local Content = require("./content")
local Game = require("./game")
local Journal = require("./interface/journal")
local Views = require("./interface/views")
local Saving = require("./saving")

local SEED = 7
local TURNS_BETWEEN_SAVES = 120
local MOST_TURNS = 720

print(`{Content.count} definitions loaded`)
print(Views.bestiary())
print("A mod is refused:", Content.check("recipes", { needs = { mos = 2 }, makes = "salve" }))

local journal = Journal.new()
local function observe(game: any)
	journal:observe(game)
end

local game = Game.new(observe)
game:begin(SEED)

local file
while game.turns < MOST_TURNS and not game.outcome do
	game:playUntil(game.turns + TURNS_BETWEEN_SAVES)
	print(`\n{Views.map(game)}\n{Views.hero(game)}`)
	file = Saving.save(game)
	game = Saving.load(file, observe)
	assert(Saving.save(game) == file, "the game changed when it was loaded")
	print(`Saved {Text.Strings.plural(#file, "byte")}.`)
end

print()
for _, spoilt in { file:sub(1, 100), (file:gsub('"turns"', '"burns"')) } do
	print(select(2, pcall(Saving.load, spoilt)))
end

print(`\nThe hero {game.outcome or "is still below"}.`)
for _, entry in journal.entries do
	if entry.notable then
		print(("%4d  %s"):format(entry.turn, entry.text))
	end
end
for name, amount in Collections.Dictionary.sorted(journal.tally) do
	print(Text.Strings.padEnd(name, 20, ".") .. Text.Strings.padStart(tostring(amount), 5, "."))
end
local everything = table.concat(Collections.Array.pluck(journal.entries, "text"), "\n")
print(`{#journal.entries} entries in the journal, with the checksum {checksum(everything)}`)
