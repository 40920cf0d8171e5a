import { defineConfig } from "vitest/config";

// The time limit only ends a test that hangs: no test passes or fails by its speed.
export default defineConfig({
  test: { include: ["test/**/*.test.ts"], testTimeout: 240_000, hookTimeout: 240_000 },
});
