// Each part of Lune's libraries is a file of the package, and uses modules of Node.

import { Luau } from "luau-jit";
import { luneLibraries, ProcessExit } from "luau-jit/node";

const TOOL = `
  local fs, process = require("@lune/fs"), require("@lune/process")
  local serde, stdio = require("@lune/serde"), require("@lune/stdio")
  local path = process.args[1] .. "/notes.txt"
  fs.writeFile(path, "noted")
  local results = { fs.readFile(path), process.exec("echo", { "child" }).stdout, stdio.readLine() }
  for _, format in { "json", "toml", "yaml" } do
    table.insert(results, serde.decode(format, serde.encode(format, { key = { format } })).key[1])
  end
  for _, format in { "gzip", "brotli", "lz4", "zstd" } do
    table.insert(results, serde.decompress(format, serde.compress(format, format)))
  end
  for _, algorithm in { "sha256", "blake3" } do
    table.insert(results, serde.hash(algorithm, ""):sub(1, 8))
  end
  stdio.write(table.concat(results, " "))
  process.exit(3)`;

/** What the tool writes, and its exit code. */
export async function luneTool(folder) {
  let output = "";
  const stdout = (bytes) => (output += Buffer.from(bytes));
  const stdin = [Buffer.from("typed\n")];
  const vm = await Luau.create({ lune: luneLibraries({ args: [folder], stdin, stdout }) });
  try {
    await vm.runAsync(TOOL);
  } catch (error) {
    if (!(error instanceof ProcessExit)) throw error;
    return [output, error.code];
  }
}
