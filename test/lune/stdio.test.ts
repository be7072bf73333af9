import { expect, test } from "vitest";
import { resultsOf, runTool } from "./support.ts";

async function* inputOf(...chunks) {
  for (const chunk of chunks) yield Buffer.from(chunk, "latin1");
}

test("writes, in order with print", async () => {
  const source = `stdio.write(stdio.color("Red") .. "a") print(1, { 2 }) stdio.ewrite(stdio.style("dim"))`;
  expect(await runTool(source)).toMatchObject({
    stdout: "\x1b[31ma1 {\n    2,\n}\n",
    stderr: "\x1b[2m",
  });
});

test("reads lines across chunks, and then the rest", async () => {
  const stdin = inputOf("a\r\nb\xc3", "\xa9\nc\n", "d");
  const source = "return stdio.readLine(), stdio.readLine(), stdio.readToEnd(), stdio.readLine()";
  expect(await resultsOf(source, { stdin })).toEqual(["a\r\n", "bé\n", "c\nd", ""]);
});

test("a prompt asks until the answer fits", async () => {
  const stdin = inputOf("Ada\r\n\nmaybe\nYes\n\n3\n2\n\n2, 1\n");
  const source = `local items = { "a", "b" }
    return stdio.prompt(), stdio.prompt("text", "Name", "Bo"), stdio.prompt("confirm", "Sure"),
      stdio.prompt("confirm", "Sure", false), stdio.prompt("select", "Pick", items),
      stdio.prompt("select", "Pick", items), stdio.prompt("multiselect", "Pick", items),
      failure(stdio.prompt)`;
  const { results, stderr } = await runTool(source, { stdin });
  expect(results).toEqual([
    "Ada",
    "Bo",
    true,
    false,
    2,
    undefined,
    [1, 2],
    "the input has ended before the prompt had its answer",
  ]);
  expect(stderr).toContain(
    "Sure [y/n]: Sure [y/n]: Sure [y/N]: Pick\n  1) a\n  2) b\nNumber: Number: ",
  );
});

test.each([
  [
    `"a", nil, true, 1e21, -1.5e-7, 0/0, -1/0`,
    "a nil true 1000000000000000000000 -0.00000015 NaN -inf",
  ],
  [
    "print, vector.one, buffer.create(1), newproxy(), {}",
    "<function> <vector> <buffer> <userdata> { }",
  ],
  [
    `{ 1, z = "\\"\\n", ["a b"] = {}, [true] = 2 }`,
    `{\n    [1] = 1,\n    ["a b"] = { },\n    z = "\\"\\n",\n    [true] = 2,\n}`,
  ],
  ["(function() local t = {} t.t = t return t end)()", "{\n    t = { recursive },\n}"],
  [`setmetatable({}, { __tostring = function() return stdio.format(5) end })`, "5"],
  [`setmetatable({}, { __type = "Cat", __tostring = function() return "Tom" end })`, "<Cat(Tom)>"],
  [
    "(function() record Point { x: number } return Point { x = 1 } end)()",
    "$Point {\n    x = 1,\n}",
  ],
])("formats %s", async (values, text) => {
  expect(await resultsOf(`return stdio.format(${values})`)).toEqual([text]);
});

test("format does not keep what it has shown", async () => {
  const source = `local seen = setmetatable({ { {} } }, { __mode = "v" })
    seen[2] = seen[1][1] stdio.format(seen[1]) collectgarbage("collect") return #seen`;
  expect(await resultsOf(source)).toEqual([0]);
});

test("format stops four tables deep", async () => {
  const [text] = await resultsOf("return stdio.format({ { { { { 1 } } } } })");
  expect(text.replace(/\s+/g, " ")).toBe("{ { { { { ... }, }, }, }, }");
});
