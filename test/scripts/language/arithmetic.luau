-- Through parameters, so that nothing is folded; the constant forms are separate instructions.
local function both(a, b)
	return a + b, a - b, a * b, a / b, a // b, a % b, a ^ b
end
print(both(7, 2)) --> 9	5	14	3.5	3	1	49
print(both(-7, 2)) --> -5	-9	-14	-3.5	-4	1	49
print(both(7, -2)) --> 5	9	-14	-3.5	-4	-1	0.02040816326530612
print(both(5.5, 0.5)) --> 6	5	2.75	11	11	0	2.345207879911715
print(both(1, 0)) --> 1	1	0	inf	inf	nan	1
print(both(-0, 1)) --> 1	-1	-0	-0	-0	0	-0
print(both(3, math.huge)) --> inf	-inf	inf	0	0	nan	inf
print(both("10", "0x2")) --> 12	8	20	5	5	0	100

local function constantRight(a)
	return a + 2, a - 2, a * 2, a / 2, a // 2, a % 2, a ^ 2, a ^ 0.5, a ^ 3
end
print(constantRight(9)) --> 11	7	18	4.5	4	1	81	3	729
print(constantRight("16")) --> 18	14	32	8	8	0	256	4	4096

local function constantLeft(a)
	return 2 + a, 2 - a, 2 * a, 2 / a, 2 // a, 2 % a, 2 ^ a
end
print(constantLeft(-4)) --> -2	6	-8	-0.5	-1	-2	0.0625

local function negate(a)
	return -a
end
print(negate(3), negate(0), negate("2"), negate(negate(0))) --> -3	-0	-2	0

-- Past 32 and 53 bits.
print(both(2147483647, 2)) --> 2147483649	2147483645	4294967294	1073741823.5	1073741823	1	4611686014132420600
print((both(2 ^ 53, 1))) --> 9007199254740992
