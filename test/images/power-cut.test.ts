// One workload is recorded, and the power is then cut after each of its writes and syncs in turn.

import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { SECOND } from "../../emu/clock.js";
import { ENTRY } from "../../hierarchy/directories/directory-layout.js";
import { readContents } from "../../hierarchy/segments/contents.js";
import { System } from "../../images/system.js";
import { bootOnFailingDisk, FATES } from "../harness/failing-disk.js";
import { cases, FUZZ_TIME_LIMIT, randomFrom, SEED } from "../harness/fuzz.js";
import { CheapCryptography, SimulatedClock } from "../harness/simulated-host.js";
import { entries, pmf, testSite } from "../harness/sites.js";
import { problemsOn } from "../harness/test-system.js";

const HOME = ">udd>ProgLing>Jones";
const SMALL_CORE = 64;

const site = () =>
  testSite({
    files: {
      [`${HOME}>long`]: "A line of a segment that has several pages.\n".repeat(300),
      [`${HOME}>ProgLing.pmf`]: pmf("ProgLing", entries("Jones", "Smith", "Lee")),
    },
  });

/** Lists each permanent entry except the log, with its names, ACL and a digest of its words. */
function holdings({ supervisor, hierarchy }) {
  const describe = (entry) => {
    if (entry.get(ENTRY.temporary) || /^>sc1>log/.test(entry.pathname())) return [];
    const line = `${entry.pathname()} ${entry.names} ${JSON.stringify(entry.acl)}`;
    if (entry.kind === "directory") return [line, ...entry.entries().flatMap(describe)];
    return `${line} ${createHash("md5").update(readContents(entry).words).digest("hex")}`;
  };
  return supervisor.within(() => describe(hierarchy.root).sort().join("\n"));
}

/**
 * Each step changes the site once, and records when it began and by when it must be on the disk.
 */
async function recordWorkload(coreKwords) {
  const system = await bootOnFailingDisk(site(), coreKwords);
  const { disk, clock } = system;
  const steps = [{ name: "boot", begun: 0, owed: 0, holds: holdings(system.system.volume) }];

  async function step(name, work, { acknowledged }) {
    const begun = disk.now;
    await work();
    const owed = acknowledged ? disk.now : Infinity;
    const holds = holdings(system.system.volume);
    expect(holds, `${name} changes something`).not.toBe(steps.at(-1).holds);
    steps.push({ name, begun, owed, holds });
  }
  const safely = (terminal, ...lines) =>
    step(lines[0], () => terminal.run(...lines), { acknowledged: true });
  const lazily = (terminal, line) => step(line, () => terminal.run(line), { acknowledged: false });
  async function owedAfter(wait) {
    await wait;
    steps.at(-1).owed = disk.now;
  }

  const [admin, jones] = [
    await system.login("Admin SysAdmin"),
    await system.login("Jones ProgLing"),
  ];
  await safely(admin, "register Ada", "lovelace", "lovelace");
  await safely(jones, "edm notes", "first", ".", "w", "q");
  await lazily(jones, "rename notes diary");
  await safely(admin, "new_proj Engines -quota 50");
  await safely(admin, "add_user Ada Engines");
  await safely(jones, "edm long", "c 300 /several/a good many/", "w", "q");
  await lazily(jones, "create_dir attic");
  await lazily(jones, "delete diary");
  await owedAfter(clock.advance(2 * SECOND));
  await lazily(jones, "cv_pmf ProgLing.pmf");
  await safely(jones, "install ProgLing.pdt");
  const smith = await system.connect();
  smith.send("login Smith Lab -cpw\rsmith\r");
  await smith.expect(/New Password:/);
  smith.send("anvil\ranvil\r");
  await step("-cpw", () => smith.expect(/Password changed/), { acknowledged: true });
  await safely(jones, "edm long", "d 200", "w", "q");
  await safely(admin, "delete_proj Engines");
  await lazily(jones, "rename long short");
  await lazily(jones, "delete ProgLing.pmf");
  jones.send("logout\r");
  await owedAfter(jones.expect(/logged out/));
  await system.shutdown();
  return { disk, steps };
}

/** Boots from a disk and shuts down, which must repair a torn label, and then checks the disk. */
async function recover(disk) {
  const host = { disk, clock: new SimulatedClock(), cryptography: new CheapCryptography() };
  const { volume, control } = await System.boot(host, SMALL_CORE);
  const holds = holdings(volume);
  await host.clock.finish(control.shutdown());
  return { holds, problems: await problemsOn(disk) };
}

test.each([
  ["lost", 1024, 1],
  ["kept", 1024, 1],
  ["torn", 1024, cases(1)],
  ["reordered", 1024, cases(1)],
  ["reordered", 16, cases(1)],
])(
  "with unsynced writes %s, in %iK of core, every cut leaves whole operations and all that was acknowledged",
  async (fate, coreKwords, rounds) => {
    const { disk, steps } = await recordWorkload(coreKwords);
    const random = randomFrom(SEED);
    const reached = new Set();
    for (let round = 0; round < rounds; round++) {
      for (let moment = 0; moment <= disk.now; moment++) {
        const { holds, problems } = await recover(disk.cutAt(moment, FATES[fate], random));
        const first = steps.findLastIndex(({ owed }) => owed <= moment);
        const allowed = steps.slice(first).filter(({ begun }) => begun <= moment);
        const where = `cut ${moment} of round ${round}, after "${steps[first].name}"`;
        expect(problems, where).toEqual([]);
        if (!allowed.some((one) => one.holds === holds))
          expect(holds, where).toBe(steps[first].holds);
        reached.add(holds);
      }
    }
    expect(steps.filter(({ owed, holds }) => owed < Infinity && !reached.has(holds))).toEqual([]);
  },
  FUZZ_TIME_LIMIT,
);

test.each([
  "rename long short",
  "delete long",
  "create_dir attic",
  "create empty",
  "add_name long lengthy",
  "set_acl long r Smith.ProgLing",
])("%s is on the disk within two seconds, though nobody waits for it", async (line) => {
  const system = await bootOnFailingDisk(site());
  const jones = await system.login("Jones ProgLing");
  await system.clock.advance(5 * SECOND);
  const before = holdings(system.system.volume);
  await jones.run(line);
  await system.clock.advance(2 * SECOND);
  const { holds } = await recover(system.disk.cutAt(system.disk.now));
  expect(holds).not.toBe(before);
  expect(holds).toBe(holdings(system.system.volume));
});

test("changes that never pause do not put the commit off", async () => {
  const system = await bootOnFailingDisk(site());
  const jones = await system.login("Jones ProgLing");
  for (let quarter = 0; quarter < 16; quarter++) {
    await jones.run(`create made${quarter}`);
    await system.clock.advance(SECOND / 4);
    if (quarter < 7) continue;
    const { holds } = await recover(system.disk.cutAt(system.disk.now));
    expect(holds).toContain(`>made${quarter - 7} `);
  }
});

test("a login waits for no sync, even behind an install, a write and a logout that do", async () => {
  const system = await bootOnFailingDisk(site());
  const waiting = [];
  for (const user of ["Admin SysAdmin", "Jones ProgLing", "Green Lab"])
    waiting.push(await system.login(user));
  const held = [];
  system.disk.clock = { after: (_, resolve) => held.push(resolve) };
  const [admin, jones, green] = waiting;
  await admin.type("add_user Lee Lab");
  await jones.type("edm notes", "first", ".", "w", "q");
  await green.type("logout");

  expect(await (await system.login("Brown ProgLing")).run("pwd")).toBe(">udd>ProgLing>Brown");
  expect(waiting.map((terminal) => terminal.news())).toEqual(["", "", ""]);

  system.disk.clock = system.clock;
  for (const resolve of held) resolve();
  await admin.expect(/Lee is now a user/);
  await jones.expect(/^r \d/m);
  await green.expect(/logged out/);
});
