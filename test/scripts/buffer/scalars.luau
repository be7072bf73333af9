local function failure(...) return (select(2, pcall(...))) end

local data = buffer.create(12)
buffer.writei32(data, 1, -2)
print(buffer.readi8(data, 1), buffer.readu8(data, 1), buffer.readi16(data, 1), buffer.readu16(data, 1))
--> -2	254	-2	65534
print(buffer.readi32(data, 1), buffer.readu32(data, 1), buffer.readu8(data, 0), buffer.readu8(data, 5))
--> -2	4294967294	0	0

-- Values are truncated and wrap.
buffer.writeu8(data, 0, 257.9)
buffer.writei16(data, 1, -65537)
buffer.writeu32(data, "3", "4294967301")
print(buffer.readu8(data, -0.5), buffer.readi16(data, 1.9), buffer.readu32(data, "3")) --> 1	-1	5

buffer.writef32(data, 0, 0.1)
buffer.writef64(data, 4, 0.1)
print(buffer.readf32(data, 0), buffer.readf64(data, 4)) --> 0.10000000149011612	0.1
buffer.writeinteger(data, 4, -9007199254740993i)
print(buffer.readinteger(data, 4), select("#", buffer.writeu8(data, 11, 0))) --> -9007199254740993	0

print(failure(buffer.readu8, data, -1)) --> buffer access out of bounds
print(failure(buffer.readf64, data, 5)) --> buffer access out of bounds
print(failure(buffer.readu8, data, 2 ^ 32)) --> buffer access out of bounds
print(failure(function() buffer.writeu16(data, 11, 0) end)) --> script:25: buffer access out of bounds
print(failure(buffer.readu8, "text", 0))
--> invalid argument #1 to 'readu8' (buffer expected, got string)
print(failure(buffer.writei8, data, 0)) --> missing argument #3 to 'writei8' (number expected)
print(failure(buffer.writeinteger, data, 0, 1))
--> invalid argument #3 to 'writeinteger' (integer expected, got number)
