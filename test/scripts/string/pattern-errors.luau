local function failure(...) return (select(2, pcall(...))) end

print(failure(string.match, "a", "a%")) --> malformed pattern (ends with '%')
print(failure(string.match, "a", "[a%]")) --> malformed pattern (missing ']')
print(failure(string.match, "a", "%b(")) --> malformed pattern (missing arguments to '%b')
print(failure(string.match, "a", "%fa")) --> missing '[' after '%f' in pattern
print(failure(string.match, "a", "(a")) --> unfinished capture
print(failure(string.match, "a", "a)")) --> invalid pattern capture
print(failure(string.match, "a", "(a%1)")) --> invalid capture index %1
print(failure(string.match, "a", "%0")) --> invalid capture index %0
print(failure(string.match, "", ("()"):rep(33))) --> too many captures

-- A fault that matching does not reach is no error.
print(string.match("a", "b["), string.gsub("a", "(a", "b")) --> nil	b	1

local subject = ("a"):rep(300)
print(#subject:match(("a?"):rep(199)), #subject:match(("b?"):rep(1000) .. subject)) --> 199	300
print(failure(string.match, subject, ("a?"):rep(200))) --> pattern too complex
