import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { scratchFolder, writeFiles } from "./harness/program.js";

test.each([
  [{ "emu/a.ts": 'import "../rings/b.js";' }, /from a later layer/],
  [{ "emu/a.ts": 'import { x } from "node:fs";' }, /uses node:fs/],
  [{ "sysctl/a.ts": "const now = Date.now();" }, /uses Date.now/],
  [{ "sysctl/a.ts": 'import { x } from "../terminals/host/b.js";' }, /which is the host's/],
  [
    { "commands/a.ts": 'import type { X } from "../hierarchy/directories/entry.js";' },
    /the supervisor's/,
  ],
  [{ "emu/a.ts": 'import "./b.js";', "emu/b.ts": 'import type { A } from "./a.js";' }, /a cycle/],
])("the layer check refuses %j", (files, complaint) => {
  const folder = writeFiles(scratchFolder(), Object.entries(files));
  const { status, stdout } = spawnSync(process.execPath, ["scripts/check-layers.mjs", folder]);
  expect(String(stdout)).toMatch(complaint);
  expect(status).toBe(1);
});
