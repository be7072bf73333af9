print(pcall(string.rep, "xx", 2 ^ 30)) --> false	resulting string too large
print(pcall(table.create, 2 ^ 30)) --> false	table overflow
print(pcall(buffer.create, 2 ^ 30 + 1)) --> false	memory allocation error: block too big
print(pcall(table.unpack, {}, 1, 1e6)) --> false	too many results to unpack
