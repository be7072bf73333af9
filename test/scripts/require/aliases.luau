print(require("@modules/plain"), require("@Modules/package").inside) --> plain	part of plain
print(require("@part"), require("./modules/scripted/user")) --> part of plain	plain and legacy
print(pcall(require, "@unknown/plain")) --> false	error requiring module "@unknown/plain": @unknown is not a valid alias
print(pcall(require, "@ping")) --> false	error requiring module "@ping": detected alias cycle (@ping -> @pong -> @ping)
print(pcall(require, "@bare")) --> false	error requiring module "@bare": could not jump to alias "modules"
