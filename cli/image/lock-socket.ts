// The local socket that stands for an image, and how to talk to the process that listens on it.
//
// The talk is in lines of text:
//
//   holder   process 4711       at once, to everyone who connects
//   caller   attach
//   holder   line /dev/pts/3    reserved until the caller disconnects; or `busy`, or `none`
//   caller   size 80 24         the columns and rows of its screen, and again when they change
//   holder   hangup             the system has ended the call, and its output is in the device
//
// or, after the same first line:
//
//   caller   read
//   holder   steady             it has committed, and reuses no record
//            behind TEXT        the same, but the commit failed; TEXT says what the file lacks
//   caller   chosen             it has read a label, and needs only that commit until it disconnects

import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { SECOND } from "../../emu/clock.js";
import { errorCode } from "../../terminals/host/error-code.js";
import { Failure, fileFailure } from "../failure.js";
import { identityAt } from "./file-identity.js";

/** How long the holder has to answer before it is taken to be stopped or busy. */
const PATIENCE = 3 * SECOND;

/** No message is nearly this long, nor are so many ever left unheard. */
const TALK_LIMIT = 64 * 1024;

/** Releases of Node disagree on how to pad a shorter abstract name, and would miss each other. */
const ABSTRACT_NAME_LENGTH = 108;

/**
 * The socket is named after the file's identity, so every path to one file gives the same socket.
 * An abstract socket on Linux and a named pipe on Windows vanish when their process ends. On other
 * hosts the socket is a file in /tmp, which is the one folder that all users share.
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

export class Conversation {
  private unread = "";
  private over = false;
  private wake = (): void => {};

  constructor(private readonly socket: Socket) {
    socket.setEncoding("utf8");
    socket.on("data", (text: string) => {
      if (this.unread.length + text.length > TALK_LIMIT) socket.destroy();
      else this.unread += text;
      this.wake();
    });
    // An error is followed by `close`, and means no more than that the other side has gone.
    socket.on("error", () => {});
    socket.on("close", () => {
      this.over = true;
      this.wake();
    });
  }

  say(message: string): void {
    this.socket.write(`${message}\n`);
  }

  /** The next message, or undefined once either side has ended the talk. */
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

  /** As `hear`, but if the other side keeps silent the talk is ended, and the message is empty. */
  async hearSoon(): Promise<string | undefined> {
    let silent = false;
    const deadline = setTimeout(() => {
      silent = true;
      this.end();
    }, PATIENCE);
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

/** The process that has the image, if any does. The caller must end the conversation. */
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
