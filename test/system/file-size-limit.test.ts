// Tests the built program on a host that will not let its files grow, as on a full disk.

import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { HOME, IMAGE, starterImage, TEXTS } from "../harness/lines.js";
import { needs } from "../harness/needs.js";
import { mx645, PROGRAM } from "../harness/program.js";

/** The limit, in the shell's blocks of 512 or 1,024 bytes. The labels fit, but no image does. */
const LIMIT = 50;

const CREATING = /^mx645: Cannot create new\.img: .*larger than the host allows\.\nRaise ulimit/m;
const SAVING = /^mx645: Cannot save .*keeps its last commit: .*\nRaise ulimit/m;

test.each(
  [
    ["image create new.img", "", CREATING],
    [`image backup ${IMAGE} new.img`, "", CREATING],
    [`image check --repair ${IMAGE} new.img`, "", CREATING],
    [`image put ${IMAGE} - ${HOME}>short`, TEXTS.long, SAVING],
    ["boot --port 0 --ptys 0", "shutdown\n", SAVING],
  ].map(([line, input, complaint]) => ({ line, input, complaint })),
)("$line names the cause and the fix, and damages nothing", ({ line, input, complaint }) => {
  needs("unix");
  const folder = starterImage();
  const words = [process.execPath, PROGRAM, ...line.split(" ")];
  const { status, stderr } = spawnSync(
    "sh",
    ["-c", `ulimit -f ${LIMIT}; exec "$@"`, "sh", ...words],
    {
      cwd: folder,
      input,
      encoding: "utf8",
    },
  );
  expect(stderr).toMatch(complaint);
  expect(status).toBe(1);
  expect(readdirSync(folder)).toEqual([IMAGE]);
  expect(mx645(folder, ["image", "check", IMAGE]).stdout).toMatch(/is clean/);
  expect(mx645(folder, ["image", "get", IMAGE, `${HOME}>short`]).stdout).toBe(TEXTS.short);
});
