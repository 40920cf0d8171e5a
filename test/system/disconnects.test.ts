// Tests that the built program frees everything when a client disconnects, at any stage.

import { expect, test } from "vitest";
import { writeSome } from "../../terminals/host/pty-end.js";
import {
  atDevice,
  bootProbed,
  borrowLine,
  compute,
  devicesOf,
  eventually,
  IMAGE,
  PRINT_WITHOUT_END,
  starterImage,
  TEXTS,
} from "../harness/lines.js";
import { has, needs } from "../harness/needs.js";
import { atTerminal, bootProgram, mx645, telnet } from "../harness/program.js";

async function typeUntil(peer, keys, answer) {
  peer.write(keys);
  await peer.expect(answer);
}

const loggedIn = (then) => async (peer) => {
  await peer.run("login Brown\rbrown");
  await then(peer);
};

/** Each stage takes a client from the greeting to the point at which it is cut off. */
const STAGES = {
  "at the greeting": () => {},
  "in mid-line": (peer) => typeUntil(peer, "login Br", /Br/),
  "at the password": (peer) => typeUntil(peer, "login Brown\rbro", /Password:/),
  "at command level": loggedIn(() => {}),
  "in the editor": loggedIn((peer) => typeUntil(peer, "edm draft\runsaved\r", /unsaved\n/)),
  "after a QUIT": loggedIn(async (peer) => {
    await compute(peer);
    await typeUntil(peer, "\x03", /level 2/);
  }),
  "in mid-output": loggedIn((peer) => typeUntil(peer, PRINT_WITHOUT_END, / 0\n/)),
  "as the password is checked": (peer) => typeUntil(peer, "login Brown\rbrown\r", /Password:/),
};
const LINES = Object.keys(STAGES).length + 1;

/** Starts a computation, and then types further ahead than the system will accept. */
const heldBack = loggedIn(async (peer) => {
  await compute(peer);
  await peer.write(TEXTS.long);
});

const byTelnet = ({ port }) => telnet(port);
const byDevice = (system, _folder, index) => atDevice(devicesOf(system)[index]);

/** node-pty's own writer cannot be awaited, and would write on after the child has been killed. */
function byAttach(_system, folder) {
  const peer = atTerminal(folder, ["attach"]);
  async function write(text) {
    for (let rest = Buffer.from(text); rest.length > 0; await new Promise(setImmediate))
      rest = rest.subarray(writeSome(peer.child.fd, rest));
  }
  return Object.assign(peer, { write });
}

/** Waits until the program has nothing under way, and no timer but the pty poll. */
const atRest = (system) =>
  eventually(async () => {
    const state = await system.probe();
    expect(state.pending).toEqual(has("ptys") ? ["Timeout"] : []);
    return state;
  });

/** Connects `LINES` clients at once, and returns the names that their connections get. */
async function linesGiven(call) {
  const clients = await Promise.all(Array.from({ length: LINES }, call));
  const greetings = await Promise.all(clients.map((client) => client.expect(/^Load = .*\n/m)));
  return greetings.map((text) => /line (\w+)\nLoad = 0 .* users = 0,/.exec(text)?.[1]).sort();
}

const numbered = (prefix) => Array.from({ length: LINES }, (_, index) => `${prefix}${index + 1}`);

test.each([
  ["a closed connection", byTelnet, ({ socket }) => socket.destroy()],
  // A half-close arrives after all earlier input, so it is not seen while input is held back.
  ["a half-closed connection", byTelnet, ({ socket }) => socket.end(), loggedIn(compute)],
  ["a reset connection", byTelnet, ({ socket }) => socket.resetAndDestroy()],
  ["a closed device", byDevice, (peer) => peer.close()],
  ["leaving attach", byAttach, (peer) => peer.write("\x1d")],
  ["a killed attach", byAttach, ({ child }) => child.kill("SIGKILL")],
])(
  "%s, at any stage, frees the line, the process and the load",
  async (_kind, call, cut, lastStage = heldBack) => {
    if (call !== byTelnet) needs("ptys");
    const folder = starterImage();
    const system = await bootProbed(folder, "--ptys", String(LINES));
    const { operator } = system;
    await typeUntil(operator, "maxunits 16\n", /Maxunits is 16/);
    const before = await atRest(system);

    await Promise.all(
      [...Object.values(STAGES), lastStage].map(async (reach, index) => {
        const peer = call(system, folder, index);
        await peer.expect(/"help"\.\n/);
        await reach(peer);
        cut(peer);
      }),
    );
    await eventually(async () =>
      expect((await system.probe()).descriptors).toBe(before.descriptors),
    );
    await atRest(system);
    operator.write("who\nhmu\n");
    expect(await operator.expect(/under notice/)).toMatch(
      /(Load = 0 out of 16 .* = 0 .*\n){2}0 pr/,
    );

    expect(await linesGiven(() => telnet(system.port))).toEqual(numbered("net00"));
    if (has("ptys")) expect(await linesGiven(() => borrowLine(folder))).toEqual(numbered("tty0"));
    expect(operator.text.match(/ logout: /g)).toHaveLength(operator.text.match(/ login: /g).length);
    expect(operator.text).not.toMatch(/bug:/);
  },
);

test("two hundred connections on ptys and as many by telnet leave no descriptor open", async () => {
  needs("ptys");
  const folder = starterImage();
  const system = await bootProbed(folder, "--ptys", "8");
  const before = await atRest(system);
  const callOften = async () => {
    for (let call = 0; call < 50; call++) {
      const [pty, net] = [await borrowLine(folder), telnet(system.port)];
      await Promise.all([pty, net].map((peer) => peer.expect(/^Load = /m)));
      pty.close();
      net.socket.destroy();
    }
  };
  await Promise.all(Array.from({ length: 4 }, callOften));
  await eventually(async () => expect((await system.probe()).descriptors).toBe(before.descriptors));
});

test("two clients that attach together get different pty lines, and a third is told that all are busy", async () => {
  needs("ptys");
  const folder = starterImage();
  const system = await bootProgram(folder, "--ptys", "2");
  const pair = [byAttach(system, folder), byAttach(system, folder)];
  const lines = await Promise.all(pair.map((peer) => peer.expect(/tty\d+\n/)));
  expect(lines.map((text) => text.slice(-6, -1)).sort()).toEqual(["tty01", "tty02"]);
  expect(mx645(folder, ["attach"])).toEqual({
    status: 1,
    stdout: "",
    stderr:
      `mx645: All the pty lines of ${IMAGE} are busy.\n` +
      "Wait for one, connect by telnet, or boot with a larger --ptys.\n",
  });
  pair[0].write("\x1d");
  expect(await pair[0].exit).toBe(0);
  expect(await byAttach(system, folder).expect(/tty\d+\n/)).toContain(lines[0].slice(-6));
});

test("with users at their prompts, the system asks nothing of the host but the pty poll", async () => {
  needs("ptys");
  const folder = starterImage();
  const system = await bootProbed(folder);
  await Promise.all([
    byTelnet(system).login("Smith"),
    byTelnet(system).login("Lee"),
    byDevice(system, folder, 3).login("Jones"),
    byAttach(system, folder).login("Brown"),
  ]);
  const { Interval: polls = 0, ...others } = (await atRest(system)).callbacks;
  const later = await eventually(async () => {
    const state = await system.probe();
    expect(state.callbacks.Interval).toBeGreaterThan(polls + 4);
    return state;
  });
  expect(later.callbacks).toEqual({ ...others, Interval: later.callbacks.Interval });
  expect(later.pending).toEqual(["Timeout"]);
});
