// `mx645 attach`: joins this terminal to a free pty line of the running system.
//
// Every byte passes through untouched but ^], which leaves. Standard output carries only what the
// system prints; attach's own remarks go to standard error. The end of piped input does not end
// the call, since the system has yet to answer it: a script ends with `logout`.

import { closeSync } from "node:fs";
import { isatty } from "node:tty";
import { printable } from "../../base/phrases.js";
import { messageOf } from "../../base/refusal.js";
import { makeRaw, NO_PTYS_ON_WINDOWS, openDevice } from "../../terminals/host/pty-device.js";
import { emptyPty, PtyEnd, readPty } from "../../terminals/host/pty-end.js";
import { LINE_FEED } from "../../terminals/keys.js";
import { Failure } from "../failure.js";
import {
  type Conversation,
  callHolder,
  type Holder,
  lockAddress,
  silentHolder,
} from "../image/lock-socket.js";

const LEAVE_KEY = 0x1d;

const LEFT = "Left the line.";
const HUNG_UP = "The system has hung up.";
const STOPPED = "The system has stopped.";

/** @param stopRequest Resolves when the host asks this command to stop. */
export async function attach(imagePath: string, stopRequest: Promise<unknown>): Promise<void> {
  if (process.platform === "win32") {
    throw new Failure(
      `${NO_PTYS_ON_WINDOWS}, so attach cannot work here.\n` +
        "Connect by telnet, or use the built-in terminals of the console: ^T opens one.",
    );
  }
  const holder = await callHolder(imagePath, lockAddress(imagePath));
  if (holder === undefined) throw notRunning(imagePath);
  try {
    const device = await borrowLine(imagePath, holder);
    await join(device, holder.conversation, stopRequest);
  } finally {
    holder.conversation.end();
  }
}

const notRunning = (imagePath: string): Failure =>
  new Failure(`No system is running on ${imagePath}. Start one with "mx645 boot ${imagePath}".`);

async function borrowLine(imagePath: string, { processId, conversation }: Holder): Promise<string> {
  conversation.say("attach");
  const reply = await conversation.hearSoon();
  if (reply === undefined) throw notRunning(imagePath);
  if (reply.startsWith("line ")) return printable(reply.slice("line ".length));
  if (reply === "busy") {
    throw new Failure(
      `All the pty lines of ${imagePath} are busy.\n` +
        "Wait for one, connect by telnet, or boot with a larger --ptys.",
    );
  }
  if (reply === "none") {
    throw new Failure(
      `Process ${processId} has ${imagePath}, but no pty lines.\n` +
        "If it is still starting, try again; otherwise connect by telnet. Its boot gave the reason.",
    );
  }
  throw silentHolder(imagePath);
}

function openLine(device: string): number {
  try {
    const slave = openDevice(device);
    if (isatty(slave)) return slave;
    closeSync(slave);
    throw new Error("it is not a terminal");
  } catch (error) {
    throw new Failure(
      `The line ${device} cannot be opened (${messageOf(error)}).\n` +
        "Attach as the user who booted the system, or connect by telnet.",
    );
  }
}

async function join(
  device: string,
  conversation: Conversation,
  stopRequest: Promise<unknown>,
): Promise<void> {
  const { stdin, stdout, stderr } = process;
  const relay = new Relay(openLine(device));
  const tellSize = (): void => conversation.say(`size ${stdout.columns} ${stdout.rows}`);
  let farewell: string;
  try {
    if (stdout.isTTY) tellSize();
    // On macOS, opening the device has put it in cooked mode, which would change what is sent.
    await makeRaw(device);
    stdout.on("resize", tellSize);
    if (stdin.isTTY) stdin.setRawMode(true);
    stderr.write(`Attached to ${device}. Type ^] to leave.\n`);
    farewell = await relay.run(conversation, stopRequest);
  } finally {
    stdout.off("resize", tellSize);
    if (stdin.isTTY) stdin.setRawMode(false);
    relay.close();
  }
  stderr.write(`${relay.midLine ? "\n" : ""}${farewell}\n`);
}

/** Copies both ways between the line and this process, each side waiting for the other. */
class Relay {
  /** The last output did not end its line. */
  midLine = false;
  private readonly line: PtyEnd;
  private finish: (farewell: string) => void = () => {};
  private readonly leave = (): void => this.finish(LEFT);
  private readonly resumeOutput = (): void => this.line.watch(true);

  constructor(slave: number) {
    this.line = new PtyEnd(slave, {
      readable: () => this.read(),
      drained: () => process.stdin.resume(),
    });
  }

  /** Resolves, with what to tell the user, when the call is over. */
  async run(conversation: Conversation, stopRequest: Promise<unknown>): Promise<string> {
    const farewell = await new Promise<string>((resolve) => {
      this.finish = resolve;
      void stopRequest.then(this.leave);
      process.stdin.on("data", this.type).on("error", this.leave);
      // A keyboard's input ends only when its window has closed, and no SIGHUP may come to say so.
      if (process.stdin.isTTY) process.stdin.on("end", this.leave);
      process.stdout.on("drain", this.resumeOutput).on("error", this.leave);
      process.stderr.on("error", this.leave);
      this.line.watch(true);
      conversation.hear().then((message) => resolve(message === "hangup" ? HUNG_UP : STOPPED));
    });
    if (farewell !== LEFT) this.show(emptyPty(this.line.descriptor));
    return farewell;
  }

  close(): void {
    process.stdin.off("data", this.type).pause();
    process.stdout.off("drain", this.resumeOutput);
    this.line.close();
  }

  private readonly type = (keys: Buffer): void => {
    const leaveAt = keys.indexOf(LEAVE_KEY);
    const taken = this.line.write(leaveAt < 0 ? keys : keys.subarray(0, leaveAt));
    if (leaveAt >= 0) this.leave();
    // A keyboard is never paused, so that ^] works even when the system takes no input.
    else if (!taken && !process.stdin.isTTY) process.stdin.pause();
  };

  private read(): void {
    const reading = readPty(this.line.descriptor);
    if (reading === "closed") this.finish(STOPPED);
    else if (reading !== "nothing") this.show(reading);
  }

  private show(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.midLine = bytes.at(-1) !== LINE_FEED;
    if (!process.stdout.write(bytes)) this.line.watch(false);
  }
}
