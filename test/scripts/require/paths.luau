print(require("./modules/plain"), require("./modules/legacy")) --> plain	legacy
print(require("./modules/../modules/./plain"), require(".\\modules\\plain")) --> plain	plain
local package = require("./modules/package")
print(package.inside, package.beside, package.name) --> part of plain	plain	./modules/package/init.luau
print(pcall(require, "modules/plain")) --> false	error requiring module "modules/plain": require path must start with a valid prefix: ./, ../, or @
print(pcall(require, "./modules/plain.luau")) --> false	error requiring module "./modules/plain.luau": could not resolve child component "plain.luau"
print(pcall(require, "./modules/package/init")) --> false	error requiring module "./modules/package/init": could not resolve child component "init"
print(pcall(require, "./absent/plain")) --> false	error requiring module "./absent/plain": could not resolve child component "absent"
print(pcall(require, "./modules")) --> false	no module present at resolved path
print(pcall(require, "./modules/twice")) --> false	error requiring module "./modules/twice": could not resolve child component "twice" (ambiguous)
print(pcall(require, {})) --> false	invalid argument #1 to 'require' (string expected, got table)
print(pcall(loadstring("return require('./modules/plain')"))) --> false	require is not supported in this context
