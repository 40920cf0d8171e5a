// Makes standard output and standard error safe to use, for every command at once.
//
// Node's own streams have three weaknesses. A write to a file can deliver only part of its bytes and
// report nothing. A write to a terminal that has been stopped makes the whole process wait. And Node
// 20 aborts at exit if its terminal has been closed. This module repairs the two streams themselves,
// so `console.log` and the libraries that print are covered too.

import { closeSync, writeSync } from "node:fs";
import { Socket } from "node:net";
import { isatty } from "node:tty";
import { errorCode } from "../../terminals/host/error-code.js";

/** These errors only mean that the reader has gone, as `head` does when it has seen enough. */
const READER_GONE = ["EPIPE", "ECONNRESET", "EOF"];

/**
 * The shortest and longest waits before a write is tried again, in milliseconds. A write has to be
 * retried because no event announces that a full terminal has room again.
 */
const FIRST_RETRY = 1;
const SLOWEST_RETRY = 128;

type Stream = NodeJS.WriteStream & { fd: number };

/**
 * Chooses whether a write to a terminal or pipe waits until there is room. This uses a private part
 * of Node, because there is no public way to do it.
 */
function setBlocking(stream: Stream, blocking: boolean): void {
  (stream as { _handle?: { setBlocking?(blocking: boolean): void } })._handle?.setBlocking?.(
    blocking,
  );
}

/**
 * Makes sure that output is either written whole or reported as lost. Call this once, before
 * anything is printed.
 * @param onLost Called the first time that a write to standard output fails, unless the output is a
 * terminal or its reader has simply gone.
 */
export function guardOutput(onLost: (error: unknown) => void): void {
  let reported = false;
  process.stdout.on("error", (error) => {
    if (reported || process.stdout.isTTY || READER_GONE.includes(String(errorCode(error)))) return;
    reported = true;
    onLost(error);
  });
  // There is nowhere left to report a failure of standard error.
  process.stderr.on("error", () => undefined);
  if (!((process.stdout as object) instanceof Socket)) writeThrough(process.stdout, writeSync);

  // At exit, Node restores the modes of its terminal, and aborts if the terminal has gone. Node
  // skips closed descriptors, so we close each descriptor that is no longer a terminal.
  const terminals = [0, 1, 2].filter(isatty);
  process.on("exit", () => {
    for (const descriptor of terminals) if (!isatty(descriptor)) closeSync(descriptor);
  });
}

/**
 * Stops a slow reader from blocking this host process. After this call, output that the reader is
 * not ready for is queued in the stream, so the code that writes must limit how much is queued.
 * This has no effect on a console window on Windows, where writes always wait.
 */
export function stopWaitingForReaders(): void {
  for (const stream of [process.stdout, process.stderr]) {
    if (process.platform === "win32") {
      if (!stream.isTTY) setBlocking(stream, false);
    } else if (stream.isTTY) {
      // The terminal is made non-blocking only for the length of each write. After `su`, Node
      // cannot open the terminal again for itself, so a lasting change would affect the shell too.
      writeThrough(stream, (descriptor, bytes) => {
        setBlocking(stream, false);
        try {
          return writeSync(descriptor, bytes);
        } finally {
          setBlocking(stream, true);
        }
      });
    }
  }
}

/** Resolves when everything printed so far has been written, or its write has failed. */
export async function outputDelivered(): Promise<void> {
  for (const stream of [process.stdout, process.stderr])
    if (stream.writableLength > 0) await new Promise((resolve) => stream.write("", resolve));
}

/** Makes a stream deliver each chunk whole, with as many calls of `writeSome` as that takes. */
function writeThrough(
  stream: Stream,
  writeSome: (descriptor: number, bytes: Buffer) => number,
): void {
  const deliver = (bytes: Buffer, done: (error?: Error) => void, delay: number): void => {
    let rest = bytes;
    try {
      while (rest.length > 0) rest = rest.subarray(writeSome(stream.fd, rest));
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") done(error as Error);
      else {
        const wait = rest === bytes ? delay : FIRST_RETRY;
        setTimeout(() => deliver(rest, done, Math.min(2 * wait, SLOWEST_RETRY)), wait);
      }
      return;
    }
    done();
  };
  stream._writev = undefined;
  stream._write = (chunk: Buffer | string, encoding, done) =>
    deliver(typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk, done, FIRST_RETRY);
}
