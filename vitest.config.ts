import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // No test is timed: this only ends one that hangs, and leaves room for a slow, busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
