// The built program is killed while two users work, again and again, on the same image.

import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { copyInMemory } from "../../cli/image/image-file.js";
import { cases, FUZZ_TIME_LIMIT, randomFrom, SEED } from "../harness/fuzz.js";
import { eventually, HOME, IMAGE, READY, starterImage, TEXTS } from "../harness/lines.js";
import { bootProgram, mx645, telnet } from "../harness/program.js";
import { TestSystem } from "../harness/test-system.js";

/** Repeats some work until the connection drops. `done` is the last acknowledged number. */
async function repeat(peer, progress, linesFor) {
  for (;;) {
    peer.write(`${linesFor(progress.done + 1).join("\r")}\r`);
    const answer = await peer.expect(READY).catch(() => undefined);
    if (answer === undefined) return;
    expect(answer).not.toMatch(/^\w+: /m);
    progress.done++;
  }
}

/** The segment has five pages, and its number is on the first and the last. */
const edition = (number) => `${number}\n${TEXTS.short}${number}\n`;

const editing = (number) => [
  `copy short spare${number}; rename spare${number} gone; delete gone; edm book`,
  ...["n", `r ${number}`, "b", `r ${number}`, "w", "q"],
];

test(
  "after a kill at any moment, the image boots, checks clean, and has all that was acknowledged",
  async () => {
    const folder = starterImage();
    const random = randomFrom(SEED);
    const [edits, installs] = [{ done: 0 }, { done: 0 }];
    mx645(folder, ["image", "put", IMAGE, "-", `${HOME}>book`], edition(0));

    for (let kill = 0; kill < cases(4); kill++) {
      const { child, exit, port } = await bootProgram(folder, "--ptys", "0");
      const [brown, admin] = [telnet(port), telnet(port)];
      await Promise.all([brown.login("Brown"), admin.login("Admin")]);
      await brown.run("delete spare* gone");
      const editsBefore = edits.done;
      const working = Promise.all([
        repeat(brown, edits, editing),
        repeat(admin, installs, (number) => [`edit_proj Guest quota ${1000 + number}`]),
      ]);
      await Promise.race([working, eventually(() => expect(edits.done).not.toBe(editsBefore))]);
      // The delay only scatters the kills: every moment must pass.
      await sleep(random.below(200));
      child.kill("SIGKILL");
      await Promise.all([exit, working]);

      expect(mx645(folder, ["image", "check", IMAGE]).stdout).toMatch(/is clean/);
      const later = await TestSystem.boot(
        await copyInMemory(join(folder, IMAGE), expect.unreachable),
      );
      const book = later.get(`${HOME}>book`);
      const written = Number.parseInt(book, 10);
      expect([edits.done, edits.done + 1]).toContain(written);
      expect(book).toBe(edition(written));

      const { quota } = later.inRingZero(() =>
        later.system.control.context.tables.sat.find("Guest"),
      );
      const installed = Math.max(quota - 1000, 0);
      expect([installs.done, installs.done + 1]).toContain(installed);
      expect(later.get(">sc1>site.smf")).toMatch(new RegExp(`Guest;\\s+quota: ${quota};`));
      await later.shutdown();
      [edits.done, installs.done] = [written, installed];
    }
  },
  FUZZ_TIME_LIMIT,
);
