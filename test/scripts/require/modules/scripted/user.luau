return require("@near") .. " and " .. require("@far")
