// Makes a new image file, whole or not at all.
//
// The file is written under a temporary name, IMAGE.PID.partial, and gets its real name only when it
// is complete. A failure or a ^C removes the temporary file. One that a killed process left behind is
// removed the next time that the same image is made.

import {
  closeSync,
  fsyncSync,
  linkSync,
  lstatSync,
  openSync,
  readdirSync,
  renameSync,
  unlinkSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { DiskFailure } from "../../emu/disk/pack.js";
import { errorCode } from "../../terminals/host/error-code.js";
import { Failure, fileFailure, onHost } from "../failure.js";
import { cleanUpIfStopped } from "../host/stop-signals.js";
import { FileDisk } from "./file-disk.js";

/** Returns true if anything has this name, even a link that leads nowhere. */
export const exists = (path: string): boolean =>
  onHost(`use ${path}`, () => lstatSync(path, { throwIfNoEntry: false }) !== undefined);

/** Throws a `Failure` unless `path` is free to be the name of a new file. */
export function requireAbsent(path: string): void {
  if (path === "") throw new Failure("The name of the new file is empty.\nGive it a name.");
  if (exists(path))
    throw new Failure(
      `${path} exists already, and is never overwritten.\nChoose another name, or remove it first.`,
    );
}

/** Creates a file at `path`, whose contents `fill` writes. Returns the result of `fill`. */
export async function createImageFile<Result>(
  path: string,
  fill: (disk: FileDisk) => Promise<Result>,
): Promise<Result> {
  requireAbsent(path);
  removeAbandoned(path);
  const partial = `${path}.${process.pid}.partial`;
  const removePartial = (): void => ifAllowed(() => unlinkSync(partial));
  const forgetSignals = cleanUpIfStopped(removePartial);
  try {
    const disk = new FileDisk(partial, "create");
    const result = await fill(disk).finally(() => disk.close());
    publish(partial, path);
    return result;
  } catch (error) {
    throw fileFailure(error instanceof DiskFailure ? error.cause : error, `create ${path}`);
  } finally {
    removePartial();
    forgetSignals();
  }
}

/**
 * Gives the finished file its real name. A hard link is used because, unlike a rename, it cannot
 * overwrite another file. On a file system without links, we check the name and then rename.
 */
function publish(partial: string, path: string): void {
  try {
    linkSync(partial, path);
  } catch {
    requireAbsent(path);
    renameSync(partial, path);
  }
  // Syncing the folder makes the name survive a power cut. Windows cannot do that, and neither can
  // a user who may write in a folder but not list it. The file has been made all the same.
  ifAllowed(() => {
    const folder = openSync(dirname(path), "r");
    ifAllowed(() => fsyncSync(folder));
    closeSync(folder);
  });
}

/** Removes the temporary files for `path` that were left by host processes that have ended. */
function removeAbandoned(path: string): void {
  ifAllowed(() => {
    for (const name of readdirSync(dirname(path))) {
      const [, image, processId] = /^(.*)\.(\d+)\.partial$/.exec(name) ?? [];
      if (image === basename(path) && hasEnded(Number(processId)))
        unlinkSync(join(dirname(path), name));
    }
  });
}

/**
 * Returns true if the host process that made a temporary file has ended. A file with our own
 * process id counts too, because it must come from an earlier process that had the same id.
 */
function hasEnded(processId: number): boolean {
  try {
    return process.kill(processId, 0) && processId === process.pid;
  } catch (error) {
    return errorCode(error) === "ESRCH";
  }
}

/** Runs a step that is worth trying, but whose failure must not fail the command. */
function ifAllowed(step: () => void): void {
  try {
    step();
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
  }
}
