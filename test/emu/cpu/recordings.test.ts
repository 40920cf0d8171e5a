import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { importBundled } from "../../harness/bundle.js";

const { readText, runKernel, runVectors } = await importBundled("test/emu/cpu/recordings.ts");
const vectors = readText("test/data/vectors.jsonl.gz");
const { kernels } = JSON.parse(readText("test/data/kernels.json.gz"));

test("every vector recorded from DPS8M passes, interpreted and translated", () => {
  const { translated, ...outcome } = runVectors(vectors);
  expect(outcome).toEqual({ passed: 6720, failures: [] });
  expect(translated).toBeGreaterThan(6000);
});

test.each(kernels)("the kernel $name gives its results in its count of instructions", (kernel) => {
  for (const translating of [false, true])
    expect(runKernel(kernel, translating)).toEqual({
      stop: { kind: "fault", fault: "privileged_instruction" },
      instructions: Number(kernel.instructions),
      state: kernel.expected,
    });
});

test("the vectors script names each difference and each bad line, and fails", () => {
  const folder = mkdtempSync(join(tmpdir(), "mx645-vectors-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [good] = vectors.split("\n");
  const bad = { ...JSON.parse(good), name: "altered" };
  bad.after.mem["777777"] = "000000000007";
  const run = (...lines) => {
    writeFileSync(join(folder, "plain"), lines.join("\n"));
    return spawnSync(process.execPath, ["scripts/vectors.mjs", join(folder, "plain")], {
      encoding: "utf8",
    });
  };

  expect(run(good)).toMatchObject({ status: 0, stdout: "1 passed, 0 failed\n" });
  const { status, stdout } = run(good, JSON.stringify(bad), "{");
  expect(stdout).toMatch(/^altered: 777777 is 0, not 7\nLine 3 is not .*\n1 passed, 2 failed\n$/);
  expect(status).toBe(1);
});
