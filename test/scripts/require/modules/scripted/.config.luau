local aliases = { far = "@modules/legacy" }
aliases.near = ("../%s"):format("plain")
return { luau = { languagemode = "strict", aliases = aliases } }
