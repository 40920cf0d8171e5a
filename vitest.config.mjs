import { defineConfig } from "vitest/config";

// The time limits only end a test that hangs: no test passes or fails by its speed.
const limits = { testTimeout: 240_000, hookTimeout: 240_000 };

export default defineConfig({
  test: {
    maxWorkers: 2,
    isolate: false,
    projects: [
      { test: { ...limits, name: "all", include: ["test/**/*.test.ts"] } },
      // The tests of the whole system run again in the least core, where nothing stays in for long.
      {
        test: {
          ...limits,
          name: "small core",
          env: { CORE_KWORDS: "16" },
          include: ["test/{commands,sysctl}/*.test.ts", "test/system/terminals.test.ts"],
        },
      },
    ],
  },
});
