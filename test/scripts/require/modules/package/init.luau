return { inside = require("@self/part"), beside = require("./plain"), name = debug.info(1, "s") }
