import { defineConfig } from "vitest/config";

/** The tests that need Chromium, Redis or the npm registry, which plain `npm test` does without. */
export default defineConfig({
  test: {
    include: ["test/**/*.e2e.ts", "examples/*/test/*.e2e.ts"],
    fileParallelism: false,
    env: { LUAU_JIT_CACHE: "off" },
    // An install from git builds the whole project.
    testTimeout: 600_000,
    hookTimeout: 600_000,
    expect: { poll: { timeout: 120_000 } },
  },
});
