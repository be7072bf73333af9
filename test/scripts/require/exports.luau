local even = require("./modules/exporting/even")
print(even.isEven(10), even.isEven(7), even.NAME, even.private, table.isfrozen(even)) --> true	false	even	nil	true
local odd = require("./modules/exporting/odd")
print(odd.partner() == even) --> true
print(odd.earlyRead) --> ./modules/exporting/odd.luau:3: Cannot access the exported field 'NAME' because it has a cyclic dependency on its requiring module
print(odd.earlyWrite) --> ./modules/exporting/odd.luau:4: Cannot set the exported field 'NAME' because it has a cyclic dependency on its requiring module

-- One module that exports is enough to end a cycle, though the other then runs twice.
local plain = require("./modules/exporting/plain") --> running plain
--> running plain
print(plain.partner.plain.partner == plain.partner) --> true

-- The functions of a cycle go on calling each other once they are warm.
print(even.isEven(100), even.isEven(101)) --> true	false
