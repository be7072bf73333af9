-- It declares no record, so it is standard bytecode.
local staff = require("./staff")

return function(name)
  return staff.Person { name = name, age = 30 }
end
