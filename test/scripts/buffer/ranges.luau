local function failure(...) return (select(2, pcall(...))) end

local data = buffer.fromstring("0123456789")
print(buffer.len(data), buffer.readstring(data, 2, 3), buffer.readstring(data, 10, 0) == "")
--> 10	234	true
buffer.copy(data, 2, data, 0, 6)
print(buffer.tostring(data)) --> 0101234589
buffer.copy(data, 7, buffer.fromstring("wxyz"), 1)
buffer.writestring(data, 0, "abc", 2)
buffer.fill(data, 3, 256 + 45, 2)
print(buffer.tostring(data)) --> ab0--34xyz
buffer.fill(data, 8, 46)
print(buffer.tostring(data), buffer.tostring(buffer.create(3)) == "\0\0\0") --> ab0--34x..	true

print(failure(buffer.create, -1)) --> invalid argument #1 to 'create' (size)
print(failure(buffer.readstring, data, 0, -1)) --> invalid argument #3 to 'readstring' (size)
print(failure(buffer.readstring, data, 8, 3)) --> buffer access out of bounds
print(failure(buffer.writestring, data, 0, "ab", 3)) --> string length overflow
print(failure(buffer.writestring, data, 0, "ab", -1)) --> invalid argument #4 to 'writestring' (count)
print(failure(buffer.copy, data, 1, data)) --> buffer access out of bounds
print(failure(buffer.fill, data, 11, 0)) --> buffer access out of bounds
