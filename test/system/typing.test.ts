// Tests what a user sees when typing at the built program with real clients.

import { spawnSync } from "node:child_process";
import { connect } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { READY, starterImage } from "../harness/lines.js";
import { has, spawnInPty } from "../harness/needs.js";
import { bootProgram, mx645, Peer, scratchFolder, telnet } from "../harness/program.js";

const [ECHO, SUPPRESS_GO_AHEAD] = ["\x01", "\x03"];
const [WILL, WONT, DO, DONT, IAC] = ["\xfb", "\xfc", "\xfd", "\xfe", "\xff"];

const bootForTelnet = (folder = starterImage()) => bootProgram(folder, "--ptys", "0");

/**
 * Behaves as stock telnet does on a high port. It starts no negotiation, shows what is typed
 * until the server offers to echo, echoes the server if asked to, and sends Enter as CR NUL.
 */
function modelTelnet(address, port) {
  const socket = connect(Number(port), address).setEncoding("latin1");
  onTestFinished(() => void socket.destroy());
  const agreed = new Set();
  const screen = new Peer((keys) => {
    if (!agreed.has(WILL + ECHO)) screen.hear(keys);
    socket.write(keys.replaceAll("\r", "\r\0"));
  });
  function negotiate(_command, verb, option) {
    const known = option === ECHO || option === SUPPRESS_GO_AHEAD;
    if (known) agreed.add(verb + option);
    const [yes, no] = verb === WILL ? [DO, DONT] : [WILL, WONT];
    socket.write(IAC + (known ? yes : no) + option, "latin1");
    return "";
  }
  socket.on("data", (wire) => {
    const text = wire.replace(/\xff([\xfb\xfd])([\s\S])/g, negotiate);
    if (agreed.has(DO + ECHO)) socket.write(text, "latin1");
    screen.hear(text);
  });
  socket.on("error", () => {}).on("close", () => screen.end());
  return screen;
}

/** The host's own telnet at a terminal, or the model of it on a host that lacks telnet or ptys. */
function stockTelnet(address, port) {
  if (!has("ptys") || spawnSync("telnet", ["--version"]).error) return modelTelnet(address, port);
  const child = spawnInPty("telnet", [address, String(port)], {});
  const screen = new Peer((keys) => child.write(keys));
  child.onData((text) => screen.hear(text));
  child.onExit(() => screen.end());
  onTestFinished(() => void (screen.ended || child.kill("SIGKILL")));
  return screen;
}

/** Sends each piece only when the system has read the last, so that no two share a packet. */
async function sendApart(user, pieces, { operator }) {
  for (const piece of pieces) {
    await new Promise((resolve) => user.socket.write(piece, "latin1", resolve));
    operator.write("hmu\n");
    await operator.expect(/under notice\.\n/);
  }
}

test.each([
  ["stock telnet", stockTelnet],
  ["a client that answers every offer", modelTelnet],
])("%s shows each letter once, and the password never", async (_name, call) => {
  const user = call("127.0.0.1", (await bootForTelnet()).port);
  await user.expect(/"help"\.\n/);
  for (const letter of "login Smith") {
    user.write(letter);
    expect(await user.expect(/./)).toBe(letter);
  }
  user.write("\r");
  expect(await user.expect(/Password:\n/)).toBe("\nPassword:\n");
  expect(await user.run("smith")).toMatch(/^\nSmith\.ProgLing logged in/);
  expect(await user.run("string once")).toMatch(/^string once\nonce\nr .*\n\n$/);
  expect(user.text).not.toContain("smith");
});

test("from an empty folder, what the screen says is enough to reach a ready message", async () => {
  const { errors } = await bootProgram(scratchFolder());
  const advice = await errors.expect(/To stop/);
  const [, address, port] = /type "telnet (\S+) (\d+)"/.exec(advice);
  const [, request, password] = /type "(login .*?)"\. The password is "(.*?)"/.exec(advice);
  const user = stockTelnet(address, port);
  await user.expect(/Type "login/);
  user.write(`${request}\r`);
  await user.expect(/Password:/);
  expect(await user.run(password)).toMatch(/logged in[\s\S]*Type "help/);
});

/** Offers of size, speed, type and environment; then requests; then a size and a type, unasked. */
const PUTTY_OPENING =
  "\xff\xfb\x1f\xff\xfb\x20\xff\xfb\x18\xff\xfb\x27\xff\xfd\x01\xff\xfb\x03\xff\xfd\x03" +
  "\xff\xfa\x1f\x00\x50\x00\x18\xff\xf0\xff\xfa\x18\x00XTERM\xff\xf0";

test("no byte of a client's opening burst is taken as typed, whole or byte by byte", async () => {
  const system = await bootForTelnet();
  for (const pieces of [[PUTTY_OPENING], [...PUTTY_OPENING]]) {
    const user = telnet(system.port);
    user.socket.setNoDelay();
    await sendApart(user, pieces, system);
    await user.expect(/"help"\.\n/);
    expect(await user.run("login Brown\rbrown")).toMatch(
      /^login Brown\nPassword:\n\nBrown\.ProgLing logged in/,
    );
  }
});

test("each line ending gives one ready message, in one packet or two, and CR LF comes back", async () => {
  const system = await bootForTelnet();
  for (const ending of [["\r"], ["\n"], ["\r\n"], ["\r\0"], ["\r", "\n"], ["\r", "\0"]]) {
    const user = telnet(system.port);
    user.socket.setNoDelay();
    let wire = "";
    user.socket.on("data", (bytes) => {
      wire += bytes;
    });
    await user.expect(/"help"\.\n/);
    for (const [line, answer] of [
      ["login Brown", /^login Brown\nPassword:\n$/],
      ["brown", /^\nBrown\.ProgLing logged in[\s\S]*\nr .*\n\n$/],
      ["string one", /^string one\none\nr .*\n\n$/],
      ["string two", /^string two\ntwo\nr .*\n\n$/],
      ["logout", /^logout\n+Brown\.ProgLing logged out/],
    ]) {
      user.write(line + ending[0]);
      await user.expect(answer);
      if (line !== "logout") await sendApart(user, ending.slice(1), system);
    }
    await user.closed();
    expect(user.text.match(/^r /gm)).toHaveLength(3);
    expect(wire).not.toMatch(/(?<!\r)\n/);
  }
});

test("BS and DEL always erase, # and @ only in their mode, and both signs can still be typed", async () => {
  const folder = starterImage();
  const system = await bootForTelnet(folder);
  const user = telnet(system.port);
  await user.login("Admin");
  const answerTo = async (keys) => (await user.run(keys)).split("\n")[1];
  expect(await answerTo("strinx\bg BS")).toBe("BS");
  expect(await answerTo("strinx\x7fg DEL")).toBe("DEL");
  expect(await answerTo("string room#9@example.org")).toBe("room#9@example.org");

  await user.run("set_tty -modes erkl");
  expect(await answerTo("strinx#g erase")).toBe("erase");
  expect(await answerTo("logout@string kill")).toBe("kill");
  await user.run("edm address\rroom\\#9\\@example.org\r.\rw\rq");
  expect(mx645(folder, ["image", "get", "mx645.img", ">udd>SysAdmin>Admin>address"]).stdout).toBe(
    "room#9@example.org\n",
  );

  user.write("set_password Smith\ropen#sesame@9\ropen#sesame@9\r");
  expect(await user.expect(READY)).not.toContain("sesame");
  expect(await telnet(system.port).login("Smith", "open#sesame@9")).toMatch(/logged in/);
});
