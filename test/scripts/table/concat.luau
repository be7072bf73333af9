local list = { "a", 2, "long piece", 4.5 }
print(table.concat(list), table.concat(list, ", "), table.concat(list, 0, 2, 3))
--> a2long piece4.5	a, 2, long piece, 4.5	20long piece
print(table.concat({}) == "", table.concat(list, "-", 3, 2) == "") --> true	true
print(table.concat({ [2 ^ 31 - 1] = "top" }, "-", 2 ^ 31 - 1, 2 ^ 31 - 1)) --> top
print(pcall(table.concat, { 1, {} }))
--> false	invalid value (table) at index 2 in table for 'concat'
print(pcall(table.concat, list, "", 1, 5))
--> false	invalid value (nil) at index 5 in table for 'concat'
print(pcall(table.concat, nil, {}))
--> false	invalid argument #2 to 'concat' (string expected, got table)
print(pcall(table.concat)) --> false	missing argument #1 to 'concat' (table expected)
