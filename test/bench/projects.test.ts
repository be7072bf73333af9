import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { command, succeeded } from "../cli/support.ts";
import { LUAU_BIN } from "../support/upstream.ts";

const cwd = "bench/projects";
const projects = readdirSync(cwd).filter((name) => existsSync(`${cwd}/${name}/main.luau`));

describe.each(projects)("the benchmark's project %s", (name) => {
  const main = `${name}/main.luau`;
  const expected = succeeded(readFileSync(`${cwd}/${name}/expected.txt`, "utf8"));

  it("prints what is expected", () => {
    expect(command([main], { cwd })).toEqual(expected);
  });

  it.skipIf(!LUAU_BIN)("prints the same on upstream", () => {
    expect(command([main], { cwd, program: [LUAU_BIN] })).toEqual(expected);
  });
});
