// Tests whole sessions on the built program, over real ptys and telnet.

import { expect, test } from "vitest";
import { has, needs } from "../harness/needs.js";
import { atTerminal, bootProgram, mx645, scratchFolder, telnet } from "../harness/program.js";

test("a segment made at an attached pty, beside a telnet user, is there after a reboot", async () => {
  needs("ptys");
  const folder = scratchFolder();
  const system = await bootProgram(folder);
  expect(system.heading).toMatch(
    /^telnet: 127\.0\.0\.1 \d+\n(pty: tty0\d \/dev\/\S+\n){4}ready\n$/,
  );
  expect(await system.errors.expect(/shutdown/)).toMatch(
    /telnet 127\.0\.0\.1 \d+[\s\S]*login Smith.*"smith"/,
  );

  const jones = telnet(system.port);
  await jones.login("Jones ProgLing");
  const smith = atTerminal(folder, ["attach"]);
  expect(await smith.login("Smith.ProgLing")).toMatch(
    /^Smith\.ProgLing logged in .* tty01 \(standby, 2 units\)\.$/m,
  );
  expect(await smith.run("who")).toMatch(/^Jones\.ProgLing\nSmith\.ProgLing$/m);
  expect(await jones.run("print <ProgLing.installed.pdt")).toMatch(/ring brackets \(0,0,0\)/);
  await smith.run("create first_segment");

  system.operator.write("shutdown\n");
  for (const user of [smith, jones])
    await user.expect(/Automatic logout: .*\n\w+\.ProgLing logged out/);
  expect([await system.exit, await smith.exit]).toEqual([0, 0]);
  expect(mx645(folder, ["image", "check", "mx645.img"]).status).toBe(0);

  await bootProgram(folder);
  const again = atTerminal(folder, ["attach"]);
  await again.login("Smith ProgLing");
  expect(await again.run("list")).toMatch(/first_segment/);
});

test.each(["SIGINT", "SIGTERM", "SIGHUP"])(
  "%s shuts down cleanly, though the end of input does not",
  async (signal) => {
    needs("unix");
    const folder = scratchFolder();
    const system = await bootProgram(folder, "--ptys", "0");
    system.child.stdin.end();
    const smith = telnet(system.port);
    await smith.login("Smith");
    await smith.run("create kept");
    system.child.kill(signal);
    expect(await system.exit).toBe(0);
    expect(mx645(folder, ["image", "ls", "mx645.img", ">udd>ProgLing>Smith"]).stdout).toMatch(
      /kept/,
    );
  },
);

test("over real connections, a party-line member preempts the oldest standby user, and the primary line passes on", async () => {
  const folder = scratchFolder();
  const system = await bootProgram(folder, "--ptys", "8");
  const login = async (words) => {
    const terminal = has("ptys") ? atTerminal(folder, ["attach"]) : telnet(system.port);
    await terminal.login(words);
    return terminal;
  };
  // Thirty seconds of notice are for visitors. This test has one.
  const admin = await login("Admin");
  admin.write("edm >sc1>site.smf\rf Warning\rc /30/1/\rw\rq\r");
  await admin.expect(/^r /m);
  expect(await admin.run("cv_smf >sc1>site; install site.sat")).toMatch(/sat installed/);
  admin.write("logout\r");
  await admin.closed();

  const [oldest, second] = [await login("Brown"), await login("Brown")];
  for (const words of ["Brown", "Lee", "Park"]) await login(words);
  const smith = await login("Smith");
  expect(smith.text).toMatch(/Load = 8 out of 8[\s\S]*\(primary, 2 units\)/);
  await oldest.expect(/^You will be logged out in 1 second/m);
  await oldest.expect(/^Automatic logout: .*\nBrown\.ProgLing logged out/m);

  await second.run("who");
  expect(second.text).not.toMatch(/logged out/);
  system.operator.write("maxunits 10\n");
  await system.operator.expect(/Maxunits is 10/);
  const jones = await login("Jones");
  expect(jones.text).toMatch(/\(standby, 2 units\)/);
  smith.write("logout\r");
  await jones.expect(/^You now hold a primary line/m);
});

test("the operator sets a password on standard input, and it is never printed", async () => {
  const system = await bootProgram(scratchFolder(), "--ptys", "0");
  system.operator.write("set_password Smith\nopen sesame\n");
  await system.operator.expect(/password of Smith is changed/);
  expect(await telnet(system.port).login("Smith", "open sesame")).toMatch(/logged in/);
  expect(system.operator.text + system.errors.text).not.toMatch(/sesame/);
});
