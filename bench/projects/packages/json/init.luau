return table.freeze({
	decode = require("@self/decode"),
	encode = require("@self/encode"),
})
