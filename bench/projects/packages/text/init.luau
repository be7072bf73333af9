return table.freeze({
	Case = require("@self/case"),
	Strings = require("@self/strings"),
	Writer = require("@self/writer"),
	tabulate = require("@self/tabulate"),
})
