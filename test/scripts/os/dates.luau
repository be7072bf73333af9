local function failure(...) return (select(2, pcall(...))) end

local leapDay = os.time({ year = 2024, month = 2, day = 29, hour = 13, min = 5, sec = 9 })
print(leapDay, os.time({ year = 1970, month = 1, day = 1 }), os.time({ year = 1969, month = 12, day = 31 }))
--> 1709211909	43200	nil
print(os.time({ year = 2023, month = 14, day = "29", hour = 12, min = 65, sec = 9 }) == leapDay)
--> true

print(os.date("!%a %A %b %B|%c|%x %X", leapDay))
--> Thu Thursday Feb February|Thu Feb 29 13:05:09 2024|02/29/24 13:05:09
print(os.date("!%d %H %I %j %m %M %p %S %U %w %W %y %Y %z %% %", leapDay))
--> 29 13 01 060 02 05 PM 09 08 4 09 24 2024 +0000 % %
print(os.date("!%c", 0), os.date("!%c", -1), os.date("!%c", 4107542400))
--> Thu Jan  1 00:00:00 1970	Wed Dec 31 23:59:59 1969	Mon Mar  1 00:00:00 2100
local date = os.date("!*t", leapDay)
print(date.year, date.month, date.day, date.hour, date.min, date.sec, date.wday, date.yday, date.isdst)
--> 2024	2	29	13	5	9	5	60	false
print(os.date("%Y", -1), os.date("!%Y", 1e18), os.difftime(10.9, 3), os.difftime(5)) --> nil	nil	7	5
print(os.time() > leapDay, os.time() % 1, os.clock() <= os.clock()) --> true	0	true

print(failure(os.date, "%e")) --> invalid argument #1 to 'date' (invalid conversion specifier)
print(failure(os.time, { year = 2000, day = 1 })) --> field 'month' missing in date table
print(failure(os.time, 5)) --> invalid argument #1 to 'time' (table expected, got number)
