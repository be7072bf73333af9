-- Annotations are erased, and nothing checks them.
type Pair<A, B = A> = { first: A, second: B }
type Callback = (name: string, ...number) -> (boolean, string?)
type Shape = { kind: "circle", read radius: number } | ({ kind: "box" } & { [string]: any })

local function identity<T, Rest...>(value: T, ...: Rest...): (T, Rest...)
	return value, ...
end
local pair: Pair<number> = { first = 1, second = "not a number" :: any }
local copy: typeof(pair) = pair
print(identity<<string>>("explicit"), copy.second) --> explicit	not a number

local function add(a: number, b: number): number
	return a + b
end
for i: number = 1, 50 do add(i, i) end
print(add("1", 2), add(vector.one, vector.one)) --> 3	2, 2, 2

local type, export = "names", "still"
print(export, type) --> still	names
