// The lock that lets one process at a time write an image.
//
// To hold the lock is to listen on the image's socket, which the host allows only one process to
// do. The same socket tells others who the holder is, lends pty lines to `mx645 attach`, and
// lets a reader ask that the commit which he reads be left whole.

import { once } from "node:events";
import { rmSync } from "node:fs";
import { createServer, type Server } from "node:net";
import { printable } from "../../base/phrases.js";
import { messageOf } from "../../base/refusal.js";
import { formatTime, MINUTE } from "../../emu/clock.js";
import type { ReaderHold } from "../../emu/disk/pack.js";
import type { SteadyCommit } from "../../emu/memory/storage.js";
import { errorCode } from "../../terminals/host/error-code.js";
import type { PtyLines } from "../../terminals/host/pty.js";
import { Failure } from "../failure.js";
import { hostClock } from "../host/host.js";
import { Conversation, callHolder, lockAddress, silentHolder } from "./lock-socket.js";

/** A holder may go between our failing to listen and our asking who it is. Then we try again. */
const ATTEMPTS = 3;

/** A reader that held the image for ever would keep its old records from use for ever. */
const LONGEST_READ = 10 * MINUTE;

/** Commits, and keeps that commit whole on the disk. */
export type Steady = () => Promise<SteadyCommit>;

export interface ImageLock {
  offerSteadiness(steady: Steady): void;
  offerLines(lines: PtyLines | undefined): void;
  /** Locks another file, and frees the first. Callers who are already connected stay connected. */
  moveTo(path: string): Promise<void>;
  /** Close the lines first, so that whoever is attached gets his last output. */
  release(): Promise<void>;
}

class HeldLock implements ImageLock {
  private lines: PtyLines | undefined;
  private steady: Steady | undefined;
  private readonly callers = new Set<Conversation>();

  constructor(private server: Server) {
    this.answerCalls(server);
  }

  async moveTo(path: string): Promise<void> {
    const server = await claim(path, lockAddress(path));
    this.server.close();
    this.server = server;
    this.answerCalls(server);
  }

  private answerCalls(server: Server): void {
    server.on("connection", (socket) => this.serve(new Conversation(socket)));
    // A caller that cannot be accepted, for want of descriptors, does not affect the lock.
    server.on("error", () => {});
    server.unref();
  }

  offerSteadiness(steady: Steady): void {
    this.steady = steady;
  }

  offerLines(lines: PtyLines | undefined): void {
    this.lines = lines;
  }

  async release(): Promise<void> {
    for (const caller of this.callers) caller.end();
    await new Promise((resolve) => this.server.close(resolve));
  }

  private async serve(caller: Conversation): Promise<void> {
    this.callers.add(caller);
    caller.say(`process ${process.pid}`);
    const request = await caller.hear();
    if (request === "attach") await this.lendLine(caller);
    else if (request === "read") await this.holdSteady(caller);
    caller.end();
    this.callers.delete(caller);
  }

  private async holdSteady(caller: Conversation): Promise<void> {
    const { server } = this;
    const hold = await this.steady?.();
    if (hold?.failure !== undefined) {
      const { reason, lastSaved } = hold.failure;
      caller.say(`behind all changes since ${formatTime(hostClock, lastSaved)}. ${reason}`);
    } else if (server !== this.server)
      caller.say(
        "behind the latest changes. The system has moved to a new image, which its log names",
      );
    else caller.say("steady");
    const deadline = setTimeout(() => caller.end(), LONGEST_READ);
    if ((await caller.hear()) === "chosen") {
      hold?.chosen();
      await caller.hear();
    }
    clearTimeout(deadline);
    hold?.letGo();
  }

  private async lendLine(caller: Conversation): Promise<void> {
    const reservation = this.lines?.reserve(() => caller.say("hangup"));
    if (reservation !== undefined) caller.say(`line ${reservation.device}`);
    else caller.say(this.lines?.lines.length ? "busy" : "none");
    // The caller has nothing to tell but sizes, so anything else means that it has gone.
    for (;;) {
      const size = /^size (\d{1,5}) (\d{1,5})$/.exec((await caller.hear()) ?? "");
      if (size === null) break;
      reservation?.resize({ columns: Number(size[1]), rows: Number(size[2]) });
    }
    reservation?.release();
  }
}

/** Undefined if the address is taken. */
async function listen(address: string): Promise<Server | undefined> {
  const server = createServer().listen(address);
  try {
    await once(server, "listening");
    return server;
  } catch (error) {
    if (errorCode(error) === "EADDRINUSE") return undefined;
    throw error;
  }
}

/** Locks a file that exists, until `release` or the end of this process. */
export async function lockImage(path: string, platform = process.platform): Promise<ImageLock> {
  const address = lockAddress(path, platform);
  try {
    return new HeldLock(await claim(path, address));
  } catch (error) {
    if (error instanceof Failure) throw error;
    const cause = messageOf(error).replaceAll("\0", "@");
    throw new Failure(`${path} cannot be locked (${cause}).\nThe lock needs a local socket.`);
  }
}

async function claim(path: string, address: string): Promise<Server> {
  // Windows refuses a second listener on a named pipe, but Wine allows one. So there we ask first.
  if (address.startsWith("\\")) await requireNoHolder(path, address);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const server = await listen(address);
    if (server !== undefined) return server;
    await requireNoHolder(path, address);
    // A socket file outlives a holder that was killed.
    if (address.startsWith("/")) rmSync(address, { force: true });
  }
  throw silentHolder(path);
}

async function requireNoHolder(path: string, address: string): Promise<void> {
  const holder = await callHolder(path, address);
  if (holder === undefined) return;
  holder.conversation.end();
  const join = process.platform === "win32" ? "by telnet" : `with "mx645 attach ${path}"`;
  throw new Failure(
    `${path} is in use by process ${holder.processId}.\nShut that down first, or join it ${join}.`,
  );
}

/** What a reader has been promised by the process that is writing the image, if there is one. */
export interface Steadiness extends ReaderHold {
  /** The work that the system has done but could not save in this file, and why. */
  readonly lacks: string | undefined;
  /** Whether a process has the image but did not answer, so that nobody knows what the file lacks. */
  readonly silent: boolean;
}

/**
 * Asks whoever has the image to commit, and to keep that commit whole. A holder that does not
 * answer is not writing either for the moment, so the reader can still go ahead.
 */
export async function askSteadiness(path: string): Promise<Steadiness> {
  const address = lockAddress(path);
  let silent = false;
  const holder = await callHolder(path, address).catch(() => {
    silent = true;
  });
  holder?.conversation.say("read");
  const reply = await holder?.conversation.hearSoon();
  return {
    lacks: reply?.startsWith("behind ") ? printable(reply.slice("behind ".length)) : undefined,
    silent: silent || reply === "",
    chosen: () => holder?.conversation.say("chosen"),
    letGo: () => holder?.conversation.end(),
  };
}
