import { expect, test } from "vitest";
import { atTerminal, bootProgram, mx645, scratchFolder, telnet } from "../harness/program.js";

test("a segment made at an attached pty, beside a telnet user, is there after a reboot", async () => {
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
