// Reads the host's files: a file to copy into an image, a master file, or a whole site folder. The
// layout of a site folder is known to images/site-reader.ts. This module supplies Node's file
// system to it, and limits how much of any one file is read.

import { closeSync, openSync, readdirSync, readSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Site } from "../../images/site.js";
import { type FileSource, readMasterText, readSite } from "../../images/site-reader.js";
import { errorCode } from "../../terminals/host/error-code.js";
import { Failure, fileFailure } from "../failure.js";

/** The folder of the starter site, which the build copies to a place beside the program. */
export const STARTER_FOLDER = fileURLToPath(new URL("starter", import.meta.url));

/**
 * The most bytes that are read from one file. No segment or master file can need nearly this many,
 * in any encoding.
 */
const FILE_LIMIT = 64 * 1024 * 1024;

const PIECE_BYTES = 64 * 1024;

/** How long to sleep when an input has no bytes ready, in milliseconds. */
const INPUT_PAUSE = 5;

/**
 * Waits for some bytes, reads them, and returns their count, or 0 at the end of the input. A plain
 * read may not wait, because another program may have made our standard input non-blocking.
 */
function readWhenReady(descriptor: number, into: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, into);
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if (errorCode(error) === "EOF") return 0;
      if (errorCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, INPUT_PAUSE);
    }
  }
}

/**
 * Reads until the input ends or at least `enough` bytes have come. The size cannot be checked
 * beforehand, because a pipe or a device has no size and may never end.
 */
function readUpTo(descriptor: number, enough: number): Uint8Array {
  const piece = Buffer.allocUnsafe(PIECE_BYTES);
  const pieces: Uint8Array[] = [];
  for (let total = 0; total < enough; ) {
    const count = readWhenReady(descriptor, piece);
    if (count === 0) break;
    pieces.push(Buffer.from(piece.subarray(0, count)));
    total += count;
  }
  return Buffer.concat(pieces);
}

/** Returns all the bytes of a file, or throws a `Failure`. The path `-` means standard input. */
export function readHostFile(path: string): Uint8Array {
  try {
    const descriptor = path === "-" ? 0 : openSync(path, "r");
    try {
      const bytes = readUpTo(descriptor, FILE_LIMIT + 1);
      if (bytes.length <= FILE_LIMIT) return bytes;
    } finally {
      if (path !== "-") closeSync(descriptor);
    }
  } catch (error) {
    throw fileFailure(error, `read ${path === "-" ? "standard input" : path}`);
  }
  throw new Failure(
    `${path} is too large: a segment holds 256K words, which is 1 MiB of text.\nSplit it.`,
  );
}

/** The host's own file system, in the form that images/site-reader.ts needs. */
export const hostFiles: FileSource = {
  list: (folder) => readdirSync(folder),
  read: readHostFile,
  kindOf(path) {
    const status = statSync(path);
    if (status.isFile()) return "file";
    return status.isDirectory() ? "folder" : "other";
  },
  join,
  realPath: (folder) => realpathSync(folder),
};

/** Returns the text of a master file on the host. The path `-` means standard input. */
export const readMasterFile = (path: string): string => readMasterText(hostFiles, path);

/** Reads a site folder on the host, or throws a `Failure` that names what could not be read. */
export function readSiteFolder(folder: string): Site {
  try {
    return readSite(hostFiles, folder);
  } catch (error) {
    const inside = error instanceof Error && "path" in error && error.path !== folder;
    throw fileFailure(error, inside ? undefined : `read the site folder ${folder}`);
  }
}
