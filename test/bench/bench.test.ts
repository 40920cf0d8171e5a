// Tests the benchmarks' reports and verdicts. No test here depends on a measured time.

import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { chartOf } from "../../bench/chart.js";
import { percentile } from "../../bench/measure.js";
import { isMet } from "../../bench/report.js";
import { has } from "../harness/needs.js";
import { scratchFolder } from "../harness/program.js";

function bench(...words) {
  const run = spawnSync(process.execPath, ["scripts/bench.mjs", ...words], { encoding: "utf8" });
  return { ...run, lastLine: run.stdout.trimEnd().split("\n").at(-1) };
}

/** Makes a kernel of `lda 5,dl` and `dis`, which claims to leave `a` in the A register. */
function kernelFile(a) {
  const file = join(scratchFolder(), "kernels.json");
  const tiny = {
    name: "tiny",
    ic: "001000",
    mem: { "001000": "000005235007", "001001": "000000616000" },
    instructions: 2,
    expected: { ic: "001001", a, q: "0", mem: {} },
  };
  writeFileSync(file, JSON.stringify({ kernels: [tiny] }));
  return file;
}

const row = (value, goal) => ({
  name: "a < b",
  value,
  unit: "ms",
  baseline: { name: "bare", value: 10, unit: "ms" },
  goal,
});

test.each([
  [20, { by: "ratio", atMost: 2 }, true],
  [21, { by: "ratio", atMost: 2 }, false],
  [19, { by: "ratio", atLeast: 2 }, false],
  [15, { by: "difference", atMost: 5 }, true],
  [15, { by: "itself", atMost: 5 }, false],
  [15, undefined, undefined],
])("%d beside 10, with the goal %j, is met: %s", (value, goal, met) => {
  expect(isMet(row(value, goal))).toBe(met);
});

test("the chart draws a bar as its share of the goal, whether that is a ceiling or a floor", () => {
  const chart = chartOf([
    row(10, { by: "ratio", atMost: 2 }),
    row(10, { by: "ratio", atLeast: 2 }),
    row(10, undefined),
  ]);
  const widths = [...chart.matchAll(/<rect x=.* width="(\d+)"/g)].map(([, width]) => Number(width));
  expect(widths).toEqual([95, 380]);
  expect(chart).not.toContain("a < b");
});

test("percentiles are of the sorted samples", () => {
  const samples = Array.from({ length: 200 }, (_, index) => 200 - index);
  expect([0, 0.5, 0.99, 1].map((share) => percentile(samples, share))).toEqual([1, 101, 199, 200]);
});

test("the cpu suite times a user's kernels both ways, and refuses a wrong result", () => {
  const rate = expect.any(Number);
  expect(JSON.parse(bench("cpu", "--kernels", kernelFile("5"), "--json").lastLine)).toEqual({
    tiny: { interpreted: rate, translated: rate },
  });
  const wrong = bench("cpu", "--kernels", kernelFile("6"));
  expect([wrong.status, wrong.stderr]).toEqual([1, expect.stringContaining("went wrong: tiny")]);
});

test("the login suite makes each kind of login on each connection, and gives its stages", () => {
  const lines = has("ptys") ? ["in process", "pty"] : ["in process"];
  const { lastLine, stderr } = bench(
    "login",
    "--users",
    "2",
    "--pdt",
    "5",
    "--samples",
    "1",
    "--json",
  );
  const [latencies, stages] = JSON.parse(lastLine).login.tables;
  expect(latencies.cells.slice(1).map(([kind, line]) => `${kind}, ${line}`)).toEqual(
    ["standard", "1-unit", "anonymous", "refusal", "preempting"].flatMap((kind) =>
      lines.map((line) => `${kind}, ${line}`),
    ),
  );
  expect(stderr.includes("leaving out the pty")).toBe(!has("ptys"));
  expect(stages.cells).toHaveLength(8);
});
