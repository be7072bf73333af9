export record Person = { name: string, age: number? }
export record Pair<A, B>(first: A, second: B)
record Hidden()
export const count = 2

function Person:greet()
  return `hello, {self.name}`
end
