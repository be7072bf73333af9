local one, two, three = (function() return 1, 2, 3 end)()
print(one + two * three, (one + two) * three, one - two - three) --> 7	9	-4
print(-two ^ two, two ^ -one, two ^ three ^ two) --> -4	0.5	512
print(three * three // two % three, -three // two, -three % two) --> 1	-2	1
print(one .. two + three, one .. two == "12", #"abc" + one) --> 15	true	4
print(not one == two, one < two == true, not not nil) --> false	true	false
print(nil and one or two, one or two and three, false or nil and one) --> 2	1	nil
print(if one > two then one else two + three, (three :: any) :: number) --> 5	3
