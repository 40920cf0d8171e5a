// Says which tests each command runs.
//
//   npm test              the quick run: most test files, with fewer cases in the long random tests
//   npm run test:long     the full run: every test at full size, and some again in a small core
//   npm test -- FILE      only the files whose paths contain FILE, even if they are slow ones
//
// The full run includes all of the quick run, so a test loses nothing by being listed below.

import { defineConfig } from "vitest/config";
import { parseCLI } from "vitest/node";
import { FUZZ_TIME_LIMIT } from "./test/harness/fuzz.js";

const ALL_FILES = ["test/**/*.test.ts"];

/** The quick run leaves these files out, because each takes from five to forty seconds. */
const SLOW_FILES = [
  "test/images/{damage,power-cut}.test.ts",
  "test/limits/{basic,host,host-memory,misuse,site,trees}.test.ts",
  "test/rings/random-programs.test.ts",
  "test/sysctl/master-files/properties.test.ts",
  "test/system/{calendar,console,disconnects,file-size-limit,flow-control}.test.ts",
  "test/system/{host-commands,host-conditions,host-files,installations}.test.ts",
  "test/system/{plain-console,rescue,stopping}.test.ts",
  "test/terminals/host/pty.test.ts",
];

/**
 * The quick run tries a tenth of the random cases in these files, unless MX645_FUZZ is set. Do not
 * list a file that checks for a fixed number of outcomes, because it may fail with fewer cases.
 */
const LONG_RANDOM_FILES = [
  "test/commands/basic/random.test.ts",
  "test/emu/cpu/{random-programs,translator}.test.ts",
  "test/fuzz/*.test.ts",
  "test/limits/cycles.test.ts",
  "test/load-control/model.test.ts",
  "test/system/kills.test.ts",
  "test/terminals/line-editor.test.ts",
];

/** The full run repeats these files in the smallest core, where no page stays in for long. */
const SMALL_CORE_FILES = ["test/{commands,sysctl}/*.test.ts", "test/system/terminals.test.ts"];

/**
 * Returns the settings for one group of test files, which Vitest calls a project.
 *
 * The time limits only end a test that hangs: no test passes or fails by its speed. The heap is
 * capped to show that the system reaches its own limits in bounded memory. Tests may call the garbage
 * collector, so that they can measure leaks.
 */
const project = (name, settings) => ({
  test: {
    name,
    testTimeout: FUZZ_TIME_LIMIT,
    hookTimeout: 240_000,
    execArgv: ["--max-old-space-size=1024", "--expose-gc"],
    ...settings,
  },
});

/** The full run gives each file a host process of its own, so that no file can affect another. */
const fullRun = () => [
  project("all", { include: ALL_FILES }),
  project("small core", { include: SMALL_CORE_FILES, env: { CORE_KWORDS: "16" } }),
];

/** The quick run lets files share a host process, which saves loading the system for each one. */
function quickRun() {
  const filesAreNamed = parseCLI(["vitest", ...process.argv.slice(2)]).filter.length > 0;
  return [
    project("quick", {
      include: ALL_FILES,
      exclude: [...LONG_RANDOM_FILES, ...(filesAreNamed ? [] : SLOW_FILES)],
      isolate: filesAreNamed,
    }),
    project("fewer cases", {
      include: LONG_RANDOM_FILES,
      env: { MX645_FUZZ: process.env.MX645_FUZZ || "0.1" },
      isolate: filesAreNamed,
    }),
  ];
}

export default defineConfig(({ mode }) => ({
  test: {
    maxWorkers: 2,
    reporters: ["default", "./scripts/skip-reporter.mjs"],
    projects: mode === "quick" ? quickRun() : fullRun(),
  },
}));
