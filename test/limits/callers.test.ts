// Tests abuse by clients that have not logged in. Other users must still be able to log in and
// work.

import { expect, test } from "vitest";
import { originOf } from "../../terminals/host/telnet-connection.js";
import { entries, testSite } from "../harness/sites.js";
import { bootSite, TestTerminal } from "../harness/test-system.js";

const calls = (system, origin, count) =>
  Array.from(
    { length: count },
    (_, index) => new TestTerminal(system, `${origin}${index}`, origin),
  );

test("1,024 clients wait, and one more displaces the oldest of the busiest origin", async () => {
  const system = await bootSite();
  const early = await system.connect("quiet");
  const flood = calls(system, "busy", 1023);
  await system.clock.settle();
  expect([early, ...flood].filter(({ hungUp }) => hungUp)).toEqual([]);

  const late = await system.connect("busy");
  expect(flood.filter(({ hungUp }) => hungUp).map(({ name }) => name)).toEqual(["busy0"]);
  expect(flood[0].screen).toMatch(/limit of 1,024 callers/);
  expect(await late.attempt("login Smith Lab", "smith")).toMatch(/logged in/);

  calls(system, "busy", 1100);
  expect(system.system.control.answering.dialogues.size).toBe(1024);
  expect(await early.attempt("login Brown ProgLing", "brown")).toMatch(/logged in/);
});

test("a flood of password guesses delays only itself, and clients that hang up cost no hash", async () => {
  const system = await bootSite();
  const { cryptography, clock } = system;
  const [smith, patient] = [await system.connect("quiet"), await system.connect("busy")];
  cryptography.hold();
  const flood = calls(system, "busy", 100);
  for (const caller of flood) caller.send(`login ${caller.name} Lab\rguess\r`);
  await clock.settle();
  patient.send("login Green Lab\rgreen\r");
  await clock.settle();
  expect(cryptography.hashes).toHaveLength(4);
  await smith.type("login Smith Lab", "smith");
  expect(cryptography.hashes).toHaveLength(5);

  for (const caller of flood) caller.listener.hungUp();
  cryptography.release();
  await Promise.all([smith, patient].map((terminal) => terminal.expect(/logged in/)));
  expect(cryptography.hashes).toHaveLength(6);
});

test("a computation ends while a client types at the greeting without a pause", async () => {
  const system = await bootSite();
  system.put(">udd>Lab>Smith>count.basic", "10 FOR I = 1 TO 300000\n20 NEXT I\n30 END\n");
  const smith = await system.login("Smith Lab");
  const flooder = await system.connect();
  flooder.send("hello\r".repeat(20_000));
  await smith.run("basic count");
  expect(flooder.screen.match(/^Load/gm).length).toBeLessThan(10_000);
});

test("a table whose sender has hung up before its turn is not installed", async () => {
  const system = await bootSite(testSite({ Lab: entries("Smith") }));
  const [first, second] = [
    await system.login("Admin SysAdmin"),
    await system.login("Admin SysAdmin"),
  ];
  system.cryptography.hold();
  await first.type("register Slow", "slow", "slow");
  await second.type("add_user Green Lab");
  await second.drop();
  system.cryptography.release();
  await first.expect(/^r \d/m);
  await first.run("add_user White Lab");
  expect((await first.run("print_pdt Lab")).match(/Smith|Green|White/g)).not.toContain("Green");
});

test.each([
  ["192.0.2.7", "192.0.2.7"],
  ["::ffff:192.0.2.7", "192.0.2.7"],
  ["2001:db8:1:2:3:4:5:6", "2001:db8:1:2"],
  ["2001:db8::5:6", "2001:db8:0:0"],
  ["2001::1:2:3:4:5", "2001:0:0:1"],
  ["::1", "0:0:0:0"],
  ["fe80::1%eth0.2", "fe80:0:0:0"],
])("a connection from %s has the origin %s", (address, origin) => {
  expect(originOf(address)).toBe(origin);
});
