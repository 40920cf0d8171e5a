// Tests that no byte is lost when a client sends too fast or reads too slowly.

import { beforeEach, describe, expect, test } from "vitest";
import {
  atDevice,
  bootProbed,
  borrowLine,
  compute,
  devicesOf,
  eventually,
  HOME,
  IMAGE,
  PRINT_WITHOUT_END,
  READY,
  starterImage,
  TEXTS,
} from "../harness/lines.js";
import { needs } from "../harness/needs.js";
import { atTerminal, bootProgram, mx645, telnet } from "../harness/program.js";

const MEGABYTE = 2 ** 20;

const CALLS = {
  telnet({ port }) {
    const peer = telnet(port);
    const { socket } = peer;
    return Object.assign(peer, { pause: () => socket.pause(), resume: () => socket.resume() });
  },
  "a pty device": (system) => atDevice(devicesOf(system)[0]),
  attach(_system, folder) {
    const peer = atTerminal(folder, ["attach"]);
    const { child } = peer;
    return Object.assign(peer, { pause: () => child.pause(), resume: () => child.resume() });
  },
};

/** Lines of many lengths, with blanks, tabs, signs and letters of several bytes. */
const prose = (lines) =>
  Array.from({ length: lines }, (_, n) => `${n}\t#@\\ ${"naïve ".repeat(n % 13)}€ \n`).join("");

describe.each(Object.entries(CALLS))("by %s", (way, call) => {
  if (way !== "telnet") beforeEach(() => needs("ptys"));

  test("pastes of 100 KB and 200 KB reach edm whole, while another user computes", async () => {
    const folder = starterImage();
    const system = await bootProgram(folder);
    const [jones, brown] = [telnet(system.port), call(system, folder)];
    await Promise.all([jones.login("Jones"), brown.login("Brown")]);
    await compute(jones);
    // The second is more than the type-ahead holds, so its sender has to wait.
    for (const kilobytes of [100, 200]) {
      const text = prose(kilobytes * 19);
      expect(Buffer.byteLength(text)).toBeGreaterThan(kilobytes * 1024);
      await brown.run(`edm paste${kilobytes}\r${text.replaceAll("\n", "\r")}.\rw\rq`);
      expect(mx645(folder, ["image", "get", IMAGE, `${HOME}>paste${kilobytes}`]).stdout).toBe(text);
    }
    expect(jones.text).toMatch(/BUSY\s*$/);
  });

  test("a reader who stalls delays nobody else, in bounded memory, and loses nothing", async () => {
    const folder = starterImage();
    const system = await bootProbed(folder);
    const [jones, brown] = [telnet(system.port), call(system, folder)];
    await Promise.all([jones.login("Jones"), brown.login("Brown")]);
    const before = await system.probe();

    brown.write(PRINT_WITHOUT_END);
    await brown.expect(/^(?= +0\n)/m);
    brown.pause();
    const start = brown.seen;
    await eventually(async () => expect((await system.probe()).pending).not.toContain("Immediate"));
    for (let count = 0; count < 20; count++)
      expect(await jones.run(`string ${count}`)).toContain(`\n${count}\n`);
    expect((await system.probe()).memory - before.memory).toBeLessThan(8 * MEGABYTE);

    // A notice waits behind the output, and so marks the place of the stall.
    system.operator.write("warn Brown MARK\n");
    await system.operator.expect(/operator: warn/);
    brown.resume();
    await brown.expect(/MARK/);
    await brown.expect(/^ +19999\n/m);
    const shown = brown.text.slice(start, brown.seen).replace(/^.*MARK.*$|\s/gm, "");
    const once = TEXTS.long.replace(/\s/g, "");
    expect(shown.split(once).filter((stray) => stray !== "")).toEqual([]);
    brown.write("\x03");
    await brown.expect(/^r .* level 2$/m);
  });
});

describe("on a pty, no byte is lost or echoed back", () => {
  beforeEach(() => needs("ptys"));
  const text = TEXTS.short;
  const afterLogin = (screen) => screen.slice(screen.indexOf("print short"));
  const WHOLE_CALL = /^print short; logout\nTEXT\n?Brown\.ProgLing logged out .*\nProcessor .*\n$/;
  const SCRIPT = "login Brown\rbrown\rprint short; logout\r";

  test("when 20 KB and a logout end a connection, a hundred times over", async () => {
    const folder = starterImage();
    await bootProgram(folder, "--ptys", "8");
    const callOften = async () => {
      for (let call = 0; call < 25; call++) {
        const brown = await borrowLine(folder);
        brown.write(SCRIPT);
        await brown.closed();
        expect(afterLogin(brown.text).replace(text, "TEXT")).toMatch(WHOLE_CALL);
      }
    };
    await Promise.all(Array.from({ length: 4 }, callOften));
    const piped = mx645(folder, ["attach"], SCRIPT).stdout.replaceAll("\r", "");
    expect(afterLogin(piped).replace(text, "TEXT")).toMatch(WHOLE_CALL);
  });

  test("when a client leaves in mid-output, and the device is opened again", async () => {
    const system = await bootProgram(starterImage(), "--ptys", "1");
    for (let call = 0; call < 3; call++) {
      const brown = atDevice(devicesOf(system)[0]);
      await brown.login("Brown");
      expect(brown.text).toMatch(/^mx645: .* tty01\nLoad = 0 .*\nType .*\nlogin Brown\nPassword:/);
      const printed = await brown.run("print short");
      expect(printed.replace(READY, "")).toBe(`print short\n${text}`);
      brown.write(PRINT_WITHOUT_END);
      await brown.expect(/^ +0\n/m);
      brown.close();
      await system.operator.expect(/logout: Brown/);
    }
  });
});
