// Helpers that connect to the built program through ptys (pseudo-terminals), and that measure how
// much of the host's memory and how many of its descriptors the program holds.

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

/** Repeats a check until it passes. The time limit only ends a test that hangs. */
export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 });

/** Two texts, of 20 KB and 200 KB, that `starterImage` puts in Brown's home directory. */
export const TEXTS = { short: numberedLines(2048), long: numberedLines(20_000) };

/** A command line that prints eighty megabytes, which is far more than the host's buffers hold. */
export const PRINT_WITHOUT_END = `print (${"long ".repeat(400)})\r`;

let image: Buffer | undefined;

function buildImage() {
  const folder = scratchFolder();
  mx645(folder, ["image", "create", IMAGE]);
  for (const [name, text] of Object.entries(TEXTS))
    mx645(folder, ["image", "put", IMAGE, "-", `${HOME}>${name}`], text);
  return readFileSync(join(folder, IMAGE));
}

/** Returns a new folder that holds an image of the starter site, with `TEXTS` added. */
export function starterImage() {
  image ??= buildImage();
  return writeFiles(scratchFolder(), [[IMAGE, image]]);
}

export function bootWithEnvironment(variables, folder, ...words) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  return bootProgram(folder, ...words).finally(() => vi.unstubAllEnvs());
}

/** Boots the program with probe.mjs loaded into it. Call the result's `probe` to get a report. */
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

/** Starts a Basic program that loops forever, and returns once the program is running. */
export async function compute(peer) {
  peer.write('basic\r10 print "BUSY"\r20 goto 20\rrun\r');
  await peer.expect(/^BUSY/m);
}
