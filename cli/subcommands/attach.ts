// Implements `mx645 attach`, which connects the user's terminal to a running system through a free
// pty line (one of the pseudo-terminal devices that `boot` opened).
//
// Every byte passes through unchanged, except ^], which ends the connection. Standard output
// carries only what the system prints, and attach's own messages go to standard error. The end of
// piped input does not end the connection, because the system may not have answered that input yet.
// A script should therefore end with `logout`.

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

/** The code of ^] (control and right bracket). */
const LEAVE_KEY = 0x1d;

const LEFT = "Left the line.";
const HUNG_UP = "The system has hung up.";
const STOPPED = "The system has stopped.";

/**
 * Connects to the system that is running on an image, and returns when the connection ends.
 * @param stopRequest Resolves when the host asks this command to stop.
 */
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

/** Asks the holder of the image's lock to reserve a pty line, and returns the device's path. */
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
    stdout.on("resize", tellSize);
    if (stdout.isTTY) tellSize();
    // On macOS, opening the device puts it in cooked mode, in which the host edits the bytes. Raw
    // mode passes them through unchanged.
    await makeRaw(device);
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

/**
 * Copies bytes from standard input to the pty line, and from the pty line to standard output. When
 * a destination is full, the relay stops reading its source until there is room.
 */
class Relay {
  /** True if the last output did not end with a newline. */
  midLine = false;
  private readonly pty: PtyEnd;
  private finish: (farewell: string) => void = () => {};
  private readonly leave = (): void => this.finish(LEFT);
  private readonly resumeOutput = (): void => this.pty.watch(true);

  constructor(slave: number) {
    this.pty = new PtyEnd(slave, {
      readable: () => this.read(),
      drained: () => process.stdin.resume(),
    });
  }

  /** Copies until the connection ends, and then returns the message to show to the user. */
  async run(conversation: Conversation, stopRequest: Promise<unknown>): Promise<string> {
    const farewell = await new Promise<string>((resolve) => {
      this.finish = resolve;
      void stopRequest.then(this.leave);
      process.stdin.on("data", this.type).on("error", this.leave);
      // Input from a keyboard ends only when its window has closed. We leave at that point, because
      // a SIGHUP does not always come.
      if (process.stdin.isTTY) process.stdin.on("end", this.leave);
      process.stdout.on("drain", this.resumeOutput).on("error", this.leave);
      process.stderr.on("error", this.leave);
      this.pty.watch(true);
      conversation.hear().then((message) => resolve(message === "hangup" ? HUNG_UP : STOPPED));
    });
    if (farewell !== LEFT) this.show(emptyPty(this.pty.descriptor));
    return farewell;
  }

  close(): void {
    process.stdin.off("data", this.type).pause();
    process.stdout.off("drain", this.resumeOutput);
    this.pty.close();
  }

  private readonly type = (keys: Buffer): void => {
    const leaveAt = keys.indexOf(LEAVE_KEY);
    const taken = this.pty.write(leaveAt < 0 ? keys : keys.subarray(0, leaveAt));
    if (leaveAt >= 0) this.leave();
    // A keyboard is never paused, so that ^] works even when the system takes no input.
    else if (!taken && !process.stdin.isTTY) process.stdin.pause();
  };

  private read(): void {
    const reading = readPty(this.pty.descriptor);
    if (reading === "closed") this.finish(STOPPED);
    else if (reading !== "nothing") this.show(reading);
  }

  private show(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.midLine = bytes.at(-1) !== LINE_FEED;
    if (!process.stdout.write(bytes)) this.pty.watch(false);
  }
}
