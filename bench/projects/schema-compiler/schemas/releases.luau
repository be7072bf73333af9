-- Each release of the protocol, as edits to the one before.

export type Edit = { file: string, old: string, new: string }
export type Release = { version: string, edits: { Edit } }

return {
	{ version = "1.0", edits = {} },
	{
		version = "1.1",
		edits = {
			{ file = "items", old = "Epic, Legendary", new = "Epic, Legendary, Mythic" },
			{ file = "common", old = "MaxPlayers = 32", new = "MaxPlayers = 48" },
			{ file = "social", old = "Talk {", new = "Escort { ward: EntityId, goal: vector },\n\tTalk {" },
		},
	},
	{
		version = "2.0",
		edits = {
			{ file = "world", old = "amount: u16,", new = "amount: u32, absorbed: u16?," },
			{ file = "world", old = "Fog, ", new = "" },
			{ file = "social", old = "event Chat ", new = "call Mail(recipient: Name, parcel: Offer) -> Outcome<bool>\nevent Chat " },
		},
	},
} :: { Release }
