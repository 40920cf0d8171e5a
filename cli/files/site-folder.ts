// Reading the host's files: one that is to be copied in, a master file, or a whole site folder.

import { closeSync, openSync, readdirSync, readSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { decodeSavedText } from "../../base/saved-text.js";
import { childPath, entryNameProblem, ROOT } from "../../hierarchy/names/pathname.js";
import { PERSMF_NAME, type Site } from "../../images/site.js";
import { SITE_ACL_NAME } from "../../images/site-acl.js";
import { SMF_NAME } from "../../sysctl/install/installed-tables.js";
import { errorCode } from "../../terminals/host/error-code.js";
import { Failure, fileFailure } from "../failure.js";

/** The build puts the starter site beside the program. */
export const STARTER_FOLDER = fileURLToPath(new URL("starter", import.meta.url));

/** Far more than any segment or master file can hold, in any encoding. */
const FILE_LIMIT = 64 * 1024 * 1024;

const PIECE_BYTES = 64 * 1024;

/** In milliseconds: how long to sleep when an input has nothing to give yet. */
const INPUT_PAUSE = 5;

/** Another program may have left our standard input non-blocking, so that a read does not wait. */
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

/** A pipe or a device has no size to ask for, and may never end. */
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

/** `-` is standard input. */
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

export function readMasterFile(path: string): string {
  const saved = decodeSavedText(readHostFile(path));
  if (saved === undefined)
    throw new Failure(`${path} is not text.\nSave it as plain text, in UTF-8.`);
  return saved.text;
}

export function readSiteFolder(folder: string): Site {
  try {
    const names = visibleNames(folder);
    const isMaster = (name: string): boolean =>
      name.endsWith(".pmf") || [SMF_NAME, PERSMF_NAME, SITE_ACL_NAME].includes(name);
    const masterFiles = new Map(
      names.filter(isMaster).map((name) => [name, readMasterFile(join(folder, name))]),
    );
    return {
      masterFiles,
      files: new Map(names.includes("files") ? readTree(join(folder, "files"), ROOT) : []),
    };
  } catch (error) {
    const inside = error instanceof Error && "path" in error && error.path !== folder;
    throw fileFailure(error, inside ? undefined : `read the site folder ${folder}`);
  }
}

/** Names that begin with a dot are the host's own: `.git`, `.DS_Store` and their like. */
const visibleNames = (folder: string): string[] =>
  readdirSync(folder)
    .filter((name) => !name.startsWith("."))
    .sort();

/** Everything in a folder, by the pathname that it gets beneath `path`. A folder has no bytes. */
export function* readTree(
  folder: string,
  path: string,
  above: readonly string[] = [],
): Generator<[string, Uint8Array | undefined]> {
  const real = realpathSync(folder);
  if (above.includes(real))
    throw new Failure(`${folder} is a link to a folder above it.\nRemove the link.`);
  for (const name of visibleNames(folder)) {
    const file = join(folder, name);
    const problem = entryNameProblem(name);
    if (problem !== undefined)
      throw new Failure(`${file} cannot be copied in. ${problem}.\nRename it.`);
    const status = statSync(file);
    if (status.isFile()) yield [childPath(path, name), readHostFile(file)];
    else if (status.isDirectory()) {
      yield [childPath(path, name), undefined];
      yield* readTree(file, childPath(path, name), [...above, real]);
    } else throw new Failure(`${file} is neither a file nor a folder.\nRemove it.`);
  }
}
