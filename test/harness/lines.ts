// Every way to call the built program, and a look at what its calls cost the host.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { callHolder, lockAddress } from "../../cli/image/lock-socket.js";
import { openDevice } from "../../terminals/host/pty-device.js";
import { emptyPty, PtyEnd, readPty } from "../../terminals/host/pty-end.js";
import { numberedLines } from "../terminals/host/switchboard.js";
import { needs } from "./needs.js";
import { bootProgram, mx645, Peer, scratchFolder, writeFiles } from "./program.js";

export const IMAGE = "mx645.img";
export const HOME = ">udd>ProgLing>Brown";
export const READY = /^r \d\d:\d\d .*\n\n/m;

/** The time limit only ends a test that hangs. */
export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 });

/** Brown's home directory holds these: 20 KB and 200 KB. */
export const TEXTS = { short: numberedLines(2048), long: numberedLines(20_000) };

/** Prints eighty megabytes: far more than the host's buffers take. */
export const PRINT_WITHOUT_END = `print (${"long ".repeat(400)})\r`;

let image: Buffer | undefined;

function buildImage() {
  const folder = scratchFolder();
  mx645(folder, ["image", "create", IMAGE]);
  for (const [name, text] of Object.entries(TEXTS))
    mx645(folder, ["image", "put", IMAGE, "-", `${HOME}>${name}`], text);
  return readFileSync(join(folder, IMAGE));
}

/** A folder with a fresh copy of the starter site's image, with those texts. */
export function starterImage() {
  image ??= buildImage();
  return writeFiles(scratchFolder(), [[IMAGE, image]]);
}

export function bootWithEnvironment(variables, folder, ...words) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  return bootProgram(folder, ...words).finally(() => vi.unstubAllEnvs());
}

/** Boots with probe.mjs inside. */
export async function bootProbed(folder, ...words) {
  needs("unix");
  const NODE_OPTIONS = `--expose-gc --import ${new URL("probe.mjs", import.meta.url)}`;
  const system = await bootWithEnvironment({ NODE_OPTIONS }, folder, ...words);
  async function probe() {
    system.child.kill("SIGUSR2");
    return JSON.parse(/^probe (.*)/m.exec(await system.errors.expect(/^probe .*\n/m))[1]);
  }
  return { ...system, probe };
}

export function devicesOf({ heading }) {
  needs("ptys");
  return heading.match(/\/dev\/\S+/g);
}

/** Opens a pty device, as picocom does. */
export function atDevice(device) {
  const decoder = new TextDecoder();
  const hear = (bytes) => peer.hear(decoder.decode(bytes, { stream: true }));
  const end = new PtyEnd(openDevice(device), {
    readable() {
      const reading = readPty(end.descriptor);
      if (reading === "closed") close();
      else if (reading !== "nothing") hear(reading);
    },
    drained() {},
  });
  const peer = new Peer((text) => void end.write(Buffer.from(text)));
  function close() {
    if (peer.ended) return;
    hear(emptyPty(end.descriptor));
    end.close();
    peer.end();
  }
  onTestFinished(close);
  end.watch(true);
  return Object.assign(peer, {
    close,
    pause: () => end.watch(false),
    resume: () => end.watch(true),
  });
}

/** Does what `mx645 attach` does, without the cost of starting a process. */
export async function borrowLine(folder) {
  needs("ptys");
  const path = join(folder, IMAGE);
  const { conversation } = await callHolder(path, lockAddress(path));
  conversation.say("attach");
  const [answer, device] = (await conversation.hear()).split(" ");
  if (answer !== "line") {
    conversation.end();
    throw new Error(`No line was lent: ${answer}`);
  }
  const peer = atDevice(device);
  conversation.hear().then(peer.close);
  peer.closed().then(() => conversation.end());
  return peer;
}

/** Starts a program that never waits, and returns once it runs. */
export async function compute(peer) {
  peer.write('basic\r10 print "BUSY"\r20 goto 20\rrun\r');
  await peer.expect(/^BUSY/m);
}
