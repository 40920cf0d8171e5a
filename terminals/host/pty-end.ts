// One end of a pty, master or slave, read and written without ever blocking.
//
// A read of the master is also its carrier detect: it fails with EAGAIN while somebody has the
// device open. While nobody has, it fails with EIO on Linux and gives 0 bytes on macOS. Node's
// streams would then close the descriptor, and lose the device. So a stream only says when to
// read, and the reading is done here.

import { closeSync, readSync, writeSync } from "node:fs";
import { isatty, ReadStream } from "node:tty";
import { ByteQueue } from "../byte-queue.js";
import { errorCode } from "./error-code.js";

/** Nothing tells when a full pty has room. Retries slow down, so a stalled reader costs little. */
const FIRST_RETRY = 1;
const SLOWEST_RETRY = 128;

/** As much as a pty gives in one read. */
const READ_SIZE = 4096;
const scratch = Buffer.alloc(READ_SIZE);

/** More bytes than a pty holds. It bounds the emptying of one that is being refilled. */
const MOST_UNREAD = 128 * 1024;

export type Reading = Uint8Array | "nothing" | "closed";

export interface PtyEvents {
  /** While watched: there is input, or the other end has closed. Repeats until it is read. */
  readable(): void;
  /** Output that had to wait has all been written. */
  drained(): void;
}

/** Given no room to read into, libuv reports ENOBUFS instead of reading, and stays sound. */
class Watcher extends ReadStream {
  constructor(
    descriptor: number,
    private readonly notice: () => void,
  ) {
    const options = { readable: true, onread: { buffer: Buffer.alloc(0), callback: () => true } };
    super(descriptor, options);
  }

  override destroy(error?: Error): this {
    if (errorCode(error) !== "ENOBUFS") return super.destroy(error);
    this.notice();
    return this;
  }
}

/** The descriptor must be non-blocking. */
export function readPty(descriptor: number): Reading {
  try {
    const count = readSync(descriptor, scratch);
    return count > 0 ? new Uint8Array(scratch.subarray(0, count)) : "closed";
  } catch (error) {
    return errorCode(error) === "EAGAIN" ? "nothing" : "closed";
  }
}

/** How many bytes are gone. Those for a closed end count as gone; the next read reports it. */
export function writeSome(descriptor: number, bytes: Uint8Array): number {
  try {
    return writeSync(descriptor, bytes);
  } catch (error) {
    return errorCode(error) === "EAGAIN" ? 0 : bytes.length;
  }
}

/** Takes whatever is waiting to be read. */
export function emptyPty(descriptor: number): Uint8Array {
  const pieces: Uint8Array[] = [];
  for (let taken = 0; taken < MOST_UNREAD; ) {
    const reading = readPty(descriptor);
    if (typeof reading === "string") break;
    pieces.push(reading);
    taken += reading.length;
  }
  return Buffer.concat(pieces);
}

export class PtyEnd {
  closed = false;
  private readonly watcher: Watcher;
  private watched = false;
  private readonly output = new ByteQueue();
  private retry: NodeJS.Timeout | undefined;

  /** Takes over the descriptor, which must be non-blocking. */
  constructor(
    readonly descriptor: number,
    private readonly events: PtyEvents,
  ) {
    // A stream that is resumed and paused in one turn starts again by itself in the next.
    this.watcher = new Watcher(descriptor, () =>
      this.watched ? events.readable() : this.watcher.pause(),
    );
  }

  /** Whether output is waiting for the other end to read. */
  get backedUp(): boolean {
    return this.output.length > 0;
  }

  watch(watched: boolean): void {
    this.watched = watched;
    if (watched) this.watcher.resume();
    else this.watcher.pause();
  }

  /** Takes all the bytes. False means that some had to wait, and `drained` will follow. */
  write(bytes: Uint8Array): boolean {
    const waiting = this.backedUp;
    this.output.add(bytes);
    if (!waiting) this.flush(FIRST_RETRY);
    return !this.backedUp;
  }

  discardOutput(): void {
    clearTimeout(this.retry);
    this.output.clear();
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.discardOutput();
    this.watcher.destroy();
    // Given a slave, libuv opens the device again, and closes only its own descriptor.
    if (isatty(this.descriptor)) closeSync(this.descriptor);
  }

  private flush(delay: number): void {
    const written = writeSome(this.descriptor, this.output.peek());
    this.output.drop(written);
    if (!this.backedUp) return;
    const wait = written > 0 ? FIRST_RETRY : delay;
    this.retry = setTimeout(() => {
      this.flush(Math.min(2 * wait, SLOWEST_RETRY));
      if (!this.backedUp) this.events.drained();
    }, wait);
  }
}
