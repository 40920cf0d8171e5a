// Tests the system when the host's date or time zone is unusual, or its clock jumps.

import { expect, onTestFinished, test, vi } from "vitest";
import { hostClock } from "../../cli/host/host.js";
import { DAY, HOUR, MINUTE, SECOND } from "../../emu/clock.js";
import { bootWithEnvironment, IMAGE, starterImage } from "../harness/lines.js";
import { mx645, telnet } from "../harness/program.js";
import { bootSite } from "../harness/test-system.js";

/** Boots the built program on a host whose calendar stands still at a time. */
function bootAt(folder, time, TZ) {
  const NODE_OPTIONS = `--import data:text/javascript,Date.now=()=>${Date.parse(time)}`;
  return bootWithEnvironment({ NODE_OPTIONS, TZ }, folder, "--ptys", "0");
}

test("one image boots in any year and zone, even earlier than its last shutdown", async () => {
  const folder = starterImage();
  const boots = [
    ["1999-12-31T23:59:59Z", "UTC", "1999-12-31 23:59:59 UTC"],
    ["2000-02-29T00:00:00Z", "Asia/Kathmandu", "2000-02-29 05:45:00 UTC+05:45"],
    ["2038-01-19T03:14:08Z", "UTC", "2038-01-19 03:14:08 UTC"],
    ["2026-11-01T05:30:00Z", "America/New_York", "2026-11-01 01:30:00 UTC-04:00"],
    ["2026-11-01T06:30:00Z", "America/New_York", "2026-11-01 01:30:00 UTC-05:00"],
    ["1999-01-01T00:00:00Z", "UTC", "1999-01-01 00:00:00 UTC"],
  ];
  let seen = "";
  for (const [index, [time, zone, shown]] of boots.entries()) {
    const system = await bootAt(folder, time, zone);
    const admin = telnet(system.port);
    expect(await admin.login("Admin")).toContain(`logged in ${shown} on`);
    expect(await admin.run("string [date] [time]")).toContain(
      `\n${shown.slice(0, 16)}\nr ${shown.slice(11, 16)} `,
    );
    expect(await admin.run(`create s${index}; status s${index}`)).toContain(shown);
    seen = await admin.run("print_log; status s2");
    system.operator.write("shutdown\n");
    expect(await system.exit).toBe(0);
  }
  // What was stored is UTC, and the log keeps the order of events, not of dates.
  expect(seen.match(/^.*(?= UTC {2}boot)/gm)).toEqual(
    boots.map(([time]) => time.replace("T", " ").slice(0, -1)),
  );
  expect(seen).toMatch(/modified.*2038-01-19 03:14:08 UTC/i);
  expect(mx645(folder, ["image", "check", IMAGE]).status).toBe(0);
});

const setCalendar = ({ clock }, time) => Object.assign(clock, { epoch: time - clock.time });

test.each([
  ["the century", "UTC", "2000-01-01T00:00Z", "1999-12-31 23:59", "2000-01-01 00:00"],
  ["32-bit seconds", "UTC", "2038-01-19T03:14:08Z", "2038-01-19 03:13", "2038-01-19 03:14"],
  ["winter time", "America/New_York", "2026-03-08T07:00Z", "2026-03-08 01:59", "2026-03-08 03:00"],
  ["summer time", "Europe/London", "2026-10-25T01:00Z", "2026-10-25 01:59", "2026-10-25 01:00"],
])("a session and its notice run on through the end of %s", async (_what, zone, end, ...shown) => {
  vi.stubEnv("TZ", zone);
  onTestFinished(() => void vi.unstubAllEnvs());
  const system = await bootSite();
  system.clock.zoneAt = hostClock.zoneAt;
  setCalendar(system, Date.parse(end) - 30 * SECOND);
  const smith = await system.login("Smith ProgLing");
  await system.operator("bump Smith 70");
  expect(await smith.run("string [date] [time]")).toContain(shown[0]);
  await system.clock.advance(MINUTE);
  expect(await smith.run("string [date] [time]")).toContain(shown[1]);
  await system.clock.advance(11 * SECOND);
  expect(smith.news()).toMatch(/Automatic logout/);
});

test.each([
  ["forward", 365 * DAY],
  ["back", -365 * DAY],
])("a calendar that is set %s changes no wait and no meter", async (_way, jump) => {
  const system = await bootSite();
  const [smith, caller] = [await system.login("Smith ProgLing"), await system.connect()];
  await system.operator("bump Smith 60");
  system.clock.epoch += jump;
  await system.clock.advance(59 * SECOND);
  expect(await smith.type("")).toMatch(/^r \d\d:\d\d 0\.\d{3} /m);
  expect([smith.hungUp, caller.hungUp]).toEqual([false, false]);
  await system.clock.advance(2 * SECOND);
  expect(smith.news()).toMatch(/Automatic logout/);
  await system.clock.advance(5 * MINUTE);
  expect(caller.hungUp).toBe(true);
});

test("a host that has slept for hours has no missed ticks to replay", async () => {
  const system = await bootSite();
  const smith = await system.login("Smith ProgLing");
  await system.clock.advance(MINUTE);
  const { meters } = system.machine.traffic;
  const { dispatches } = meters;
  system.clock.time += 8 * HOUR;
  await system.clock.settle();
  expect(meters.dispatches).toBe(dispatches);
  expect(await smith.type("")).toMatch(/^r 22:06 0\.\d{3} /m);
});
