local function failure(...) return (select(2, pcall(...))) end

local short = buffer.create(3)
buffer.writebits(short, 3, 18, -1)
buffer.writebits(short, 6, 4, 0x35)
print(buffer.tostring(short):byte(1, -1)) --> 120	253	31
print(buffer.readbits(short, 6, 4), buffer.readbits(short, 0, 24), buffer.readbits(short, 24, 0), buffer.len(short))
--> 5	2096504	0	3

local long = buffer.create(20)
buffer.writebits(long, 7, 32, 0xdeadbeef)
buffer.writebits(long, 128, 32, 0xfeedface)
print(("%x %x"):format(buffer.readbits(long, 7, 32), buffer.readbits(long, 132, 28)))
--> deadbeef feedfac

print(failure(buffer.readbits, short, 17, 8)) --> buffer access out of bounds
print(failure(buffer.readbits, short, -1, 1)) --> buffer access out of bounds
print(failure(buffer.writebits, long, 0, 33, 0)) --> bit count is out of range of [0; 32]
