local function failure(...) return (select(2, pcall(...))) end

local function hex(...)
	return (string.pack(...):gsub(".", function(byte) return ("%02x"):format(byte:byte()) end))
end

print(hex("bB<h>H", -1, 255, 258, 258), hex(">i3<I5", -2, 2 ^ 32), hex(">i10", -2))
--> ffff02010102	fffffe0000000001	fffffffffffffffffffe
print(hex(">fd", 1.5, -2), hex("zs1c4x", "a", "bc", "d"))
--> 3fc00000c000000000000000	61000262636400000000
print(hex("!4 b i8 b Xh", 1, 2, 3), hex("b i4", 1, 2)) --> 0100000002000000000000000300	0102000000
print(string.packsize("lLjJTnf"), string.packsize("!bd"), string.packsize("!2bi16c3")) --> 40	16	21
print(string.unpack("<i2 z s2 >d", string.pack("<i2 z s2 >d", -300, "ab", "c", 0.1)))
--> -300	ab	c	0.1	17
print(string.unpack("i16 I8 c2", ("\255"):rep(24) .. "ok")) --> -1	18446744073709552000	ok	27
print(string.unpack("B", "abc", -1)) --> 99	4

print(failure(string.pack, "b", 128)) --> invalid argument #2 to 'pack' (integer overflow)
print(failure(string.pack, "H", -1)) --> invalid argument #2 to 'pack' (unsigned overflow)
print(failure(string.pack, "i")) --> invalid argument #2 to 'pack' (number expected, got nil)
print(failure(string.pack, "i17", 1)) --> integral size (17) out of limits [1,16]
print(failure(string.pack, "c", "")) --> missing size for format option 'c'
print(failure(string.pack, "c1", "ab"))
--> invalid argument #2 to 'pack' (string longer than given size)
print(failure(string.pack, "s1", ("x"):rep(256)))
--> invalid argument #2 to 'pack' (string length does not fit in given size)
print(failure(string.pack, "z", "\0")) --> invalid argument #2 to 'pack' (string contains zeros)
print(failure(string.pack, "y")) --> invalid format option 'y'
print(failure(string.pack, "Xz")) --> invalid argument #1 to 'pack' (invalid next option for option 'X')
print(failure(string.pack, "!4i3", 1))
--> invalid argument #1 to 'pack' (format asks for alignment not power of 2)
print(failure(string.packsize, "s")) --> invalid argument #1 to 'packsize' (variable-length format)
print(failure(string.packsize, "c9999999999")) --> size specifier is too large
print(failure(string.packsize, "c1073741824b"))
--> invalid argument #1 to 'packsize' (format result too large)
print(failure(string.unpack, "i4", "abc")) --> invalid argument #2 to 'unpack' (data string too short)
print(failure(string.unpack, "s1", "\5abc")) --> invalid argument #2 to 'unpack' (data string too short)
print(failure(string.unpack, "z", "abc"))
--> invalid argument #2 to 'unpack' (unfinished string for format 'z')
print(failure(string.unpack, "b", "a", 3))
--> invalid argument #3 to 'unpack' (initial position out of string)
print(failure(string.unpack, "i9", ("\1"):rep(9))) --> 9-byte integer does not fit into Lua Integer
print(failure(string.unpack, ("b"):rep(9000), ("a"):rep(9000))) --> stack overflow (too many results)
