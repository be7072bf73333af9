print("tab\tquote\"\65\x42\u{43}\u{20AC}", 'single\'') --> tab	quote"ABC€	single'
print(#"\0\a\b\f\n\r\v\\", "skip \z
       blanks") --> 8	skip blanks
print([[
first line break dropped]], [==[ ]] ]==]) --> first line break dropped	 ]] 

local function join(a, b, c)
	return a .. b .. c
end
print(join("a", 1, 2.5), join("", "", ""), join(1e100, -0, 1e15)) --> a12.5		1e+100-01000000000000000

local name, count = "box", 3
print(`{name} has {count * 2} items, {nil} {true} {`{count}`}`) --> box has 6 items, nil true 3
print(`\{braces} 100% \`{("x"):rep(count)}\``) --> {braces} 100% `xxx`
print(`{setmetatable({}, { __tostring = function() return "custom" end })}`) --> custom
