local function names(library)
	local list = {}
	for name in library do
		table.insert(list, name)
	end
	return table.concat(list, " ")
end

print(names(string))
--> split match gmatch upper gsub format lower sub pack find char packsize reverse byte unpack rep len
print(names(utf8)) --> offset codes codepoint charpattern len char
print(names(os)) --> clock difftime time date
print(names(buffer))
--> readf64 readu32 tostring readi8 readu16 copy readu8 writeu32 readinteger writebits writei16 writeu16 fromstring writef32 readi32 fill writeinteger writeu8 create writestring writei8 readbits readi16 writef64 len writei32 readstring readf32
print(names(os.date("!*t", 0))) --> hour min wday day month year sec yday isdst
