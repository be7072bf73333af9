return require("@self/counter")
