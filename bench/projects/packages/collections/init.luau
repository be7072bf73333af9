return table.freeze({
	Array = require("@self/array"),
	Dictionary = require("@self/dictionary"),
	Heap = require("@self/heap"),
	OrderedMap = require("@self/ordered-map"),
	Queue = require("@self/queue"),
	Set = require("@self/set"),
})
