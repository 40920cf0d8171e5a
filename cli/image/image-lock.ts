// Implements the lock that lets only one host process at a time write an image.
//
// Each image has a local socket, and the host lets only one process listen on a socket. The process
// that listens is the lock's holder. Other processes connect to the socket as clients: to learn who
// the holder is, to borrow a pty line for `mx645 attach`, or to ask that a commit be left unchanged
// while they read it. lock-socket.ts describes the messages.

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

/**
 * How many times to try for the lock. One try is not enough, because the holder may exit after we
 * fail to listen and before we ask who it is.
 */
const ATTEMPTS = 3;

/**
 * How long a reader may keep a commit unchanged. Without a limit, a reader that never finished
 * would stop the system from ever reusing that commit's records.
 */
const LONGEST_READ = 10 * MINUTE;

/** Commits, and leaves the records of that commit unchanged until the reader lets go of it. */
export type Steady = () => Promise<SteadyCommit>;

export interface ImageLock {
  /** Supplies the function to call when a reader asks for a commit. */
  offerSteadiness(steady: Steady): void;
  /** Supplies the pty lines that `mx645 attach` may borrow. */
  offerLines(lines: PtyLines | undefined): void;
  /** Locks another file, and unlocks the first. Clients that are connected stay connected. */
  moveTo(path: string): Promise<void>;
  /** Unlocks the image. Close the pty lines first, so that attached users get their last output. */
  release(): Promise<void>;
}

class HeldLock implements ImageLock {
  private lines: PtyLines | undefined;
  private steady: Steady | undefined;
  private readonly clients = new Set<Conversation>();

  constructor(private server: Server) {
    this.acceptClients(server);
  }

  async moveTo(path: string): Promise<void> {
    const server = await claim(path, lockAddress(path));
    this.server.close();
    this.server = server;
    this.acceptClients(server);
  }

  private acceptClients(server: Server): void {
    server.on("connection", (socket) => this.serve(new Conversation(socket)));
    // Accepting a client fails if we have run out of file descriptors. The lock is still held.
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
    for (const client of this.clients) client.end();
    await new Promise((resolve) => this.server.close(resolve));
  }

  private async serve(client: Conversation): Promise<void> {
    this.clients.add(client);
    client.say(`process ${process.pid}`);
    const request = await client.hear();
    if (request === "attach") await this.lendLine(client);
    else if (request === "read") await this.holdSteady(client);
    client.end();
    this.clients.delete(client);
  }

  /** Answers a `read` request, and holds the commit until the reader leaves or its time is up. */
  private async holdSteady(client: Conversation): Promise<void> {
    const { server } = this;
    const hold = await this.steady?.();
    if (hold?.failure !== undefined) {
      const { reason, lastSaved } = hold.failure;
      client.say(`behind all changes since ${formatTime(hostClock, lastSaved)}. ${reason}`);
    } else if (server !== this.server)
      client.say(
        "behind the latest changes. The system has moved to a new image, which its log names",
      );
    else client.say("steady");
    const deadline = setTimeout(() => client.end(), LONGEST_READ);
    if ((await client.hear()) === "chosen") {
      hold?.chosen();
      await client.hear();
    }
    clearTimeout(deadline);
    hold?.letGo();
  }

  /** Answers an `attach` request, and keeps a pty line reserved until the client leaves. */
  private async lendLine(client: Conversation): Promise<void> {
    const reservation = this.lines?.reserve(() => client.say("hangup"));
    if (reservation !== undefined) client.say(`line ${reservation.device}`);
    else client.say(this.lines?.lines.length ? "busy" : "none");
    // From here on the client sends only screen sizes. Anything else means that it has gone.
    for (;;) {
      const size = /^size (\d{1,5}) (\d{1,5})$/.exec((await client.hear()) ?? "");
      if (size === null) break;
      reservation?.resize({ columns: Number(size[1]), rows: Number(size[2]) });
    }
    reservation?.release();
  }
}

/** Starts to listen on a socket. Returns undefined if the address is already in use. */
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

/**
 * Locks an existing file until `release` is called or this host process ends. Throws a `Failure` if
 * another process holds the lock.
 */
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
  // Windows refuses a second listener on a named pipe, but Wine allows one. With a named pipe we
  // therefore look for a holder before we listen.
  if (address.startsWith("\\")) await requireNoHolder(path, address);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const server = await listen(address);
    if (server !== undefined) return server;
    await requireNoHolder(path, address);
    // Nobody answered, so a socket file must have been left by a holder that was killed.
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

/** The reply to a reader from the host process that is writing the image, if there is one. */
export interface Steadiness extends ReaderHold {
  /** Describes the changes that the system could not save in this file, and the reason. */
  readonly lacks: string | undefined;
  /** True if the lock's holder did not answer, so that the file may lack some changes. */
  readonly silent: boolean;
}

/**
 * Asks the lock's holder, if there is one, to commit and to leave that commit unchanged. The reader
 * can go ahead even if the holder does not answer, because such a holder is stopped or busy, and is
 * not writing for the moment.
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
