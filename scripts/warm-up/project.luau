-- The build runs this before it saves the command's code cache, so that the paths of `require`, printing,
-- the collector and tasks are in it.
local count = require("./lib")
assert(count == require("@lib"))
for turn = 1, 20000 do
	count({ turn })
end
task.wait()
print(count({}), os.clock(), pcall(require, "./absent"))
