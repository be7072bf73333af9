export const plain = require("./plain")
