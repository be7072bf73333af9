-- Runs the tests of a library for interfaces, and those of the packages that it depends on.

local Testing = require("@packages/testing")

require("./specs/collections")
require("./specs/formats")
require("./specs/events")
require("./specs/components")
require("./specs/appearance")
require("./specs/applications")

assert(Testing.run(), "some tests failed")
