print("running plain")
return { partner = require("./partner") }
