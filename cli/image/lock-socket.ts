// Names the local socket that serves as an image's lock, and exchanges messages over it. The host
// process that listens on the socket is the "holder", and one that connects is a "client".
//
// Each message is a line of text. `mx645 attach` has this conversation:
//
//   holder   process 4711       sent at once to every client
//   client   attach
//   holder   line /dev/pts/3    a pty line, reserved until the client leaves; or `busy`, or `none`
//   client   size 80 24         the columns and rows of its screen, sent again when they change
//   holder   hangup             the system has hung up, and its last output is in the device
//
// A reader of the image has this conversation, after the same first line:
//
//   client   read
//   holder   steady             the holder has committed, and will reuse no record
//            behind TEXT        the same, but the commit failed; TEXT says what the file lacks
//   client   chosen             the client has read a label, and needs only that label's commit

import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { SECOND } from "../../emu/clock.js";
import { errorCode } from "../../terminals/host/error-code.js";
import { Failure, fileFailure } from "../failure.js";
import { identityAt } from "./file-identity.js";

/** How long the holder has to answer before it is taken to be stopped or busy. */
const ANSWER_TIMEOUT = 3 * SECOND;

/** The most characters that may wait unread. A real conversation never comes near this limit. */
const UNREAD_LIMIT = 64 * 1024;

/**
 * The full length of the name of an abstract socket (a Linux socket that has no file). We pad the
 * name ourselves, because releases of Node pad it differently and would not see each other's locks.
 */
const ABSTRACT_NAME_LENGTH = 108;

/**
 * Returns the address of an image's lock socket. The name comes from the file's identity, so every
 * path to one file leads to the same socket.
 *
 * Linux uses an abstract socket and Windows a named pipe, and both vanish when their process ends.
 * On other hosts the socket is a file in /tmp, which is the one folder that all users share.
 */
export function lockAddress(imagePath: string, platform = process.platform): string {
  try {
    const name = `mx645-${identityAt(imagePath)}.lock`;
    if (platform === "linux") return `\0${name}`.padEnd(ABSTRACT_NAME_LENGTH, ".");
    return platform === "win32" ? `\\\\.\\pipe\\${name}` : `/tmp/${name}`;
  } catch (error) {
    if (errorCode(error) !== "ENOENT") throw fileFailure(error, `use ${imagePath}`);
    throw new Failure(`There is no image ${imagePath}. Check the name and the current folder.`);
  }
}

/** One end of a connection to the lock socket, which sends and receives lines of text. */
export class Conversation {
  private unread = "";
  private over = false;
  private wake = (): void => {};

  constructor(private readonly socket: Socket) {
    socket.setEncoding("utf8");
    socket.on("data", (text: string) => {
      if (this.unread.length + text.length > UNREAD_LIMIT) socket.destroy();
      else this.unread += text;
      this.wake();
    });
    // An error only means that the other side has gone, and a `close` event always follows it.
    socket.on("error", () => {});
    socket.on("close", () => {
      this.over = true;
      this.wake();
    });
  }

  say(message: string): void {
    this.socket.write(`${message}\n`);
  }

  /** Returns the next message, or undefined once either side has ended the conversation. */
  async hear(): Promise<string | undefined> {
    while (!this.unread.includes("\n")) {
      if (this.over) return undefined;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    const message = this.unread.slice(0, this.unread.indexOf("\n"));
    this.unread = this.unread.slice(message.length + 1);
    return message;
  }

  /**
   * Works like `hear`, but waits only for `ANSWER_TIMEOUT`. If no message comes in that time, this
   * ends the conversation and returns an empty string.
   */
  async hearSoon(): Promise<string | undefined> {
    let silent = false;
    const deadline = setTimeout(() => {
      silent = true;
      this.end();
    }, ANSWER_TIMEOUT);
    const message = await this.hear();
    clearTimeout(deadline);
    return silent ? "" : message;
  }

  end(): void {
    this.socket.destroy();
  }
}

export interface Holder {
  readonly processId: number;
  readonly conversation: Conversation;
}

export const silentHolder = (imagePath: string): Failure =>
  new Failure(
    `${imagePath} is in use by a process that does not answer: it is stopped, or busy.\n` +
      (process.platform === "win32"
        ? "Press Enter in its window, in case selected text has paused it, and try again."
        : `Resume it or try again; "fuser ${imagePath}" names it.`),
  );

/**
 * Connects to the holder of an image's lock. Returns undefined if there is no holder, and throws a
 * `Failure` if the holder does not answer. The caller must end the conversation.
 */
export async function callHolder(imagePath: string, address: string): Promise<Holder | undefined> {
  const socket = connect(address);
  const conversation = new Conversation(socket);
  try {
    await once(socket, "connect");
  } catch (error) {
    const code = errorCode(error);
    if (code === "ECONNREFUSED" || code === "ENOENT") return undefined;
    throw silentHolder(imagePath);
  }
  const greeting = await conversation.hearSoon();
  if (greeting === undefined) return undefined;
  const processId = /^process (\d+)$/.exec(greeting)?.[1];
  if (processId !== undefined) return { processId: Number(processId), conversation };
  conversation.end();
  throw silentHolder(imagePath);
}
