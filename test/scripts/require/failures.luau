local function try(name) print(pcall(function() return require(name) end)) end
try("./modules/failing/throws") --> false	script:1: error while running module: ./modules/failing/throws.luau:1: thrown
try("./modules/failing/throws") --> false	script:1: error while running module: ./modules/failing/throws.luau:1: thrown
try("./modules/failing/throws-table") --> false	script:1: unknown error while running module
try("./modules/failing/yields") --> false	script:1: module can not yield
try("./modules/failing/returns-nothing") --> false	script:1: module must return a single value
try("./modules/failing/returns-two") --> false	script:1: module must return a single value
