// The pty lines: a fixed set of pseudo-terminal devices, such as /dev/pts/3, that any terminal
// program can open to reach the system. This file creates the set, polls it and closes it.
// pty-port.ts runs each pty line.

import { closeSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { counted } from "../../base/phrases.js";
import { messageOf } from "../../base/refusal.js";
import { SECOND } from "../../emu/clock.js";
import type { Answer } from "../connection.js";
import { loadPtyMaker, Pty } from "./pty-device.js";
import { PtyPort, type Reservation } from "./pty-port.js";

/**
 * How often idle devices are checked for a client, in milliseconds. The host gives no signal when a
 * device is opened.
 */
const POLL_INTERVAL = 250;

/**
 * The shortest and the longest time that clients get to read their last output at shutdown, in
 * milliseconds. Closing a pty destroys any output that is still unread.
 */
const SHORTEST_CLOSING = 200;
const LONGEST_CLOSING = 2 * SECOND;
const CLOSING_STEP = 10;

export interface PtyLines {
  readonly lines: readonly { readonly name: string; readonly device: string }[];
  /**
   * Sets a free pty line aside for one connection, or returns undefined if none is free. `onHangup`
   * is called when the system has ended the connection and the last output is in the device.
   */
  reserve(onHangup: () => void): Reservation | undefined;
  /** Hangs up every connection and removes the devices. */
  close(): Promise<void>;
}

/** Creates `count` ptys. If any of them fails, closes them all and throws. */
async function makePtys(count: number): Promise<Pty[]> {
  if (count === 0) return [];
  const makePty = await loadPtyMaker();
  const ptys: Pty[] = [];
  try {
    while (ptys.length < count) ptys.push(makePty());
    await Pty.prepare(ptys);
    return ptys;
  } catch (error) {
    for (const pty of ptys) closeSync(pty.master);
    throw new Error(`the host could not make ${counted(count, "pty")} (${messageOf(error)})`);
  }
}

async function closePorts(ports: readonly PtyPort[]): Promise<void> {
  for (const port of ports) port.retire();
  for (let waited = 0; waited < LONGEST_CLOSING; waited += CLOSING_STEP) {
    const early = waited < SHORTEST_CLOSING;
    if (!ports.some((port) => port.busy || (early && port.lingering))) break;
    await delay(CLOSING_STEP);
  }
  for (const port of ports) port.close();
}

/**
 * Opens `count` pty lines. Rejects with a one-line reason if the host cannot provide them.
 * `tellOperator` is called if a pty line loses its device or moves to another one.
 */
export async function openPtyLines(
  count: number,
  answer: Answer,
  tellOperator: (news: string) => void = console.error,
): Promise<PtyLines> {
  const ports = (await makePtys(count)).map(
    (pty, index) =>
      new PtyPort(`tty${String(index + 1).padStart(2, "0")}`, pty, answer, tellOperator),
  );
  const poll = (): void => {
    for (const port of ports) port.poll();
  };
  const poller = count > 0 ? setInterval(poll, POLL_INTERVAL) : undefined;
  let closing: Promise<void> | undefined;

  return {
    get lines() {
      return ports.map(({ name, device }) => ({ name, device }));
    },
    reserve(onHangup) {
      for (const port of ports) {
        const reservation = port.reserve(onHangup);
        if (reservation !== undefined) return reservation;
      }
      return undefined;
    },
    close() {
      clearInterval(poller);
      closing ??= closePorts(ports);
      return closing;
    },
  };
}
