// Reads and writes one end of a pty (pseudo-terminal) without ever blocking. The end is either the
// master, which the system holds, or the slave, which is the device that a client opens.
//
// Reading the master also shows whether a client is there. With no input waiting, the read fails
// with EAGAIN while a client has the device open. While no client has, the read fails with EIO on
// Linux and returns 0 bytes on macOS. A Node stream would respond by closing the descriptor, which
// would destroy the device. A stream is therefore used only to learn when to read, and this file
// does the reading itself.

import { closeSync, readSync, writeSync } from "node:fs";
import { isatty, ReadStream } from "node:tty";
import { ByteQueue } from "../byte-queue.js";
import { errorCode } from "./error-code.js";

/**
 * The first and the longest delay before a write is tried again, in milliseconds. The host gives no
 * signal when a full pty has room. The delay grows, so a client that never reads costs little.
 */
const FIRST_RETRY = 1;
const SLOWEST_RETRY = 128;

/** The most bytes that a pty returns from one read. */
const READ_SIZE = 4096;
const scratch = Buffer.alloc(READ_SIZE);

/**
 * The most bytes that `emptyPty` reads, which is more than a pty holds. The limit ends the loop if
 * the other end keeps writing.
 */
const MOST_UNREAD = 128 * 1024;

/** The result of a read: some bytes, no input yet, or the news that the other end is closed. */
export type Reading = Uint8Array | "nothing" | "closed";

export interface PtyEvents {
  /**
   * Reports that this end has bytes to read, or that the other end has closed. The event occurs
   * only while this end is watched, and repeats until the end is read.
   */
  readable(): void;
  /** Reports that all the bytes that `write` had to queue have been written. */
  drained(): void;
}

/**
 * A stream that reports when a descriptor is readable, but never reads it. The stream's buffer is
 * empty, so libuv (Node's I/O library) reports the error ENOBUFS instead of reading. The stream
 * remains usable after that error.
 */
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

/** Reads once from a descriptor, which must be non-blocking. */
export function readPty(descriptor: number): Reading {
  try {
    const count = readSync(descriptor, scratch);
    return count > 0 ? new Uint8Array(scratch.subarray(0, count)) : "closed";
  } catch (error) {
    return errorCode(error) === "EAGAIN" ? "nothing" : "closed";
  }
}

/**
 * Writes as many bytes as fit, and returns how many. If the other end is closed, all the bytes
 * count as written, and the next read reports the close.
 */
export function writeSome(descriptor: number, bytes: Uint8Array): number {
  try {
    return writeSync(descriptor, bytes);
  } catch (error) {
    return errorCode(error) === "EAGAIN" ? 0 : bytes.length;
  }
}

/** Reads and returns all the bytes that are waiting. */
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

  /** Takes ownership of the descriptor, which must be non-blocking. */
  constructor(
    readonly descriptor: number,
    private readonly events: PtyEvents,
  ) {
    // A stream that is resumed and paused in the same turn of the event loop restarts by itself in
    // the next turn, so an unwanted event pauses it again.
    this.watcher = new Watcher(descriptor, () =>
      this.watched ? events.readable() : this.watcher.pause(),
    );
  }

  /**
   * Whether bytes that were passed to `write` are still queued here, because the pty had no room
   * for them.
   */
  get backedUp(): boolean {
    return this.output.length > 0;
  }

  /** Turns the `readable` event on or off. */
  watch(watched: boolean): void {
    this.watched = watched;
    if (watched) this.watcher.resume();
    else this.watcher.pause();
  }

  /** Writes or queues all the bytes. Returns false if some were queued; `drained` then follows. */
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
    // For a slave, libuv opens the device a second time and closes only that second descriptor.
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
