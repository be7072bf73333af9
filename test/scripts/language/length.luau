print(#"", #"héllo", #{}, #{ 1, 2, 3 }, #{ n = 1 }) --> 0	6	0	3	0

-- With holes, any border would be right; scripts depend on getting upstream's.
print(#{ 1, nil, 3 }, #{ nil, nil, 3 }, #{ 1, nil, 3, nil }, #{ nil, 2, nil, nil, 5, nil }) --> 3	3	3	2
print(#{ [1] = 1, [2] = 2, [4] = 4 }, #table.create(8)) --> 4	0

local list = {}
for i = 1, 20 do list[#list + 1] = i end
list[10] = nil
print(#list) --> 20
list[20] = nil
print(#list) --> 19
for _ = 1, 9 do list[#list] = nil end
print(#list) --> 9
