local function one(selector, ...) return (select(selector, ...)) end
print(one("#"), one("#", nil, nil), one(2, "a", "b"), one(3, "a", "b"), one(-2, "a", "b"))
--> 0	2	b	nil	a
print(select(2, "a", "b", "c")) --> b	c
print(select(-2, "a", "b", "c")) --> b	c
print(select("2", "a", "b")) --> b
print(select("#", select(9, "a"))) --> 0
print(pcall(select, 0)) --> false	invalid argument #1 to 'select' (index out of range)
print(pcall(select, -2, "a")) --> false	invalid argument #1 to 'select' (index out of range)
print(pcall(select, "x")) --> false	invalid argument #1 to 'select' (number expected, got string)
