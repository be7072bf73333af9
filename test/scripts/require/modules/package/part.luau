return "part of " .. require("../plain")
