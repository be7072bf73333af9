import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // By default one core is left free, which on a small machine is half of them.
    maxWorkers: "100%",
    // No test may read or fill the user's own cache.
    env: { LUAU_JIT_CACHE: "off" },
    // No test is timed: this only ends one that hangs, and leaves room for a slow, busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
