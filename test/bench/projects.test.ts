import { describe, expect, it } from "vitest";
import { coldPrograms } from "../../bench/harness/programs.ts";
import { command, succeeded } from "../cli/support.ts";
import { LUAU_BIN } from "../support/upstream.ts";

const cwd = ".";

describe.each(coldPrograms())("the benchmark's project $name", ({ path, expected }) => {
  it("prints what is expected", () => {
    expect(command([path], { cwd })).toEqual(succeeded(expected));
  });

  it.skipIf(!LUAU_BIN)("prints the same on upstream", () => {
    expect(command([path], { cwd, program: [LUAU_BIN] })).toEqual(succeeded(expected));
  });
});
