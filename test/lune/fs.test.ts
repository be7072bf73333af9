import { chmodSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { readFolder, temporaryFolder } from "../support/folders.ts";
import { resultsOf, runTool } from "./support.ts";

const textsIn = (root) =>
  Object.fromEntries(Object.entries(readFolder(root)).map(([path, bytes]) => [path, `${bytes}`]));
const files = { "a/one.txt": "1", "a/deep/two.txt": "2", "b/old.txt": "old" };

test("every byte is written and read back", async () => {
  const { results, root } = await runTool(`
    local bytes = buffer.create(512)
    for index = 0, 511 do buffer.writeu8(bytes, index, index // 2) end
    local text = "\\239\\187\\191é😀\\237\\178\\128\\240\\159\\r\\n" .. buffer.tostring(bytes)
    fs.writeDir(root .. "x/y")
    fs.writeFile(root .. "x/y/é.bin", text)
    fs.writeFile(root .. "buffer.bin", bytes)
    return fs.readFile(root .. "x/y/é.bin") == text, fs.readDir(root .. "x/y")`);
  expect(results).toEqual([true, ["é.bin"]]);
  const bytes = Buffer.from(Array.from({ length: 512 }, (_, index) => index >> 1));
  const start = Buffer.from("efbbbfc3a9f09f9880edb280f09f0d0a", "hex");
  expect(readFolder(root)).toEqual({
    "buffer.bin": bytes,
    "x/y/é.bin": Buffer.concat([start, bytes]),
  });
});

test("metadata tells the kind, the times and the permissions", async () => {
  const path = `${temporaryFolder({ file: "" })}/file`;
  utimesSync(path, 1000, 2000.5);
  chmodSync(path, 0o444);
  const source = `local path = process.args[1] local data = fs.metadata(path)
    return data.kind, data.modifiedAt.unixTimestampMillis, data.accessedAt.unixTimestamp,
      data.permissions, table.isfrozen(data), fs.metadata(root).kind, fs.metadata(root .. "none"),
      { fs.isFile(path), fs.isDir(path), fs.isDir(root), fs.isFile(path .. "/below") }`;
  expect(await resultsOf(source, { args: [path] })).toEqual([
    "file",
    2000_500,
    1000,
    { readOnly: true },
    true,
    "dir",
    { exists: false },
    [true, false, true, false],
  ]);
});

test("copies, moves and removes", async () => {
  const source = `fs.copy(root .. "a", root .. "b", true)
    fs.copy(root .. "b", root .. "b/inside")
    fs.removeDir(root .. "b/deep")
    fs.move(root .. "a/deep/two.txt", root .. "b/one.txt", { overwrite = true })
    fs.copy(root .. "a/one.txt", root .. "copy.txt")
    fs.removeFile(root .. "a/one.txt")`;
  expect(textsIn((await runTool(source, { files })).root)).toEqual({
    "b/one.txt": "2",
    "b/inside/one.txt": "1",
    "b/inside/deep/two.txt": "2",
    "copy.txt": "1",
  });
});

test.each([
  [`readFile, root .. "none"`, "No such file or directory (os error 2): 'none'"],
  [`readFile, root .. "a"`, "Illegal operation on a directory (os error 21): 'a'"],
  [`removeDir, root .. "a/one.txt"`, "Not a directory (os error 20): 'a/one.txt'"],
  [`writeDir, root .. "a/one.txt"`, "File already exists (os error 17): 'a/one.txt'"],
  [`move, root .. "none", root .. "c"`, "No file or directory exists at the path 'none'"],
  [
    `move, root .. "a/one.txt", root .. "b/old.txt"`,
    "A file already exists at the path 'b/old.txt'",
  ],
  [`copy, root .. "a", root .. "b"`, "A directory already exists at the path 'b'"],
  [
    `copy, root .. "a/deep", root .. "a", true`,
    "Cannot replace 'a' with 'a/deep', since one holds the other",
  ],
  [
    `writeFile, root .. "b/old.txt"`,
    "invalid argument #2 to 'writeFile' (string or buffer expected, got nil)",
  ],
  [
    `writeFile, root .. "\\255", ""`,
    "invalid argument #1 to 'writeFile' (UTF-8 without NUL expected)",
  ],
])("%s fails, and changes nothing", async (call, message) => {
  const { results, root } = await runTool(`return failure(fs.${call})`, { files });
  expect(results[0].replaceAll(`${root}/`, "")).toBe(message);
  expect(textsIn(root)).toEqual(files);
});
