import { defineConfig } from "vitest/config";
import { FUZZ_TIME_LIMIT } from "./test/harness/fuzz.js";

// The time limits only end a test that hangs: no test passes or fails by its speed.
// That of a test grows with MX645_FUZZ.
// The heap is capped so that the system's limits are met in bounded memory, and can be collected
// so that leaks are measured.
const limits = {
  testTimeout: FUZZ_TIME_LIMIT,
  hookTimeout: 240_000,
  execArgv: ["--max-old-space-size=1024", "--expose-gc"],
};

export default defineConfig({
  test: {
    maxWorkers: 2,
    isolate: false,
    reporters: ["default", "./scripts/skip-reporter.mjs"],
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
