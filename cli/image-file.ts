// Opening and making image files, and wording what goes wrong with them.

import {
  closeSync,
  fsyncSync,
  linkSync,
  lstatSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname } from "node:path";
import { MemoryDisk, RECORD_BYTES } from "../emu/disk/disk.js";
import { UnusableDisk } from "../emu/disk/label.js";
import { DiskFailure } from "../emu/disk/pack.js";
import { isRefusal } from "../emu/refusal.js";
import { buildImage } from "../images/builder.js";
import type { Site } from "../images/site.js";
import { Volume } from "../images/volume.js";
import { errorCode } from "../terminals/host/error-code.js";
import { Failure, fileFailure } from "./failure.js";
import { FileDisk } from "./file-disk.js";
import { hostClock, hostCryptography } from "./host.js";
import { askSteadiness, type ImageLock, lockImage } from "./image-lock.js";

export const DEFAULT_IMAGE = "mx645.img";

/** How often a reader starts again because a running system has committed beneath it. */
const READ_ATTEMPTS = 20;

const MENDS: Record<UnusableDisk["kind"], string> = {
  foreign: 'Name an image, or make one with "mx645 image create IMAGE".',
  newer: "Use a newer release of mx645.",
  damaged: 'Restore it from a backup, or try "mx645 image check --repair".',
};

/** Repair begins by opening the image, so it is no mend for one that cannot be opened. */
const UNOPENED_MENDS = { ...MENDS, damaged: "It cannot be repaired. Restore it from a backup." };

/** A `Failure` for an image that cannot be used. Any other error is given back as it is. */
export function imageFailure(path: string, error: unknown, mends = MENDS): unknown {
  if (error instanceof UnusableDisk)
    return new Failure(`${path} cannot be used: ${error.message}.\n${mends[error.kind]}`);
  if (!isRefusal(error, "damaged")) return error;
  return new Failure(`${path} is damaged. ${error.message}\n${mends.damaged}`);
}

function openDisk(path: string, purpose: "read" | "write"): FileDisk {
  try {
    if (!statSync(path).isFile())
      throw new Failure(`${path} is not a file, and so no disk image.\n${MENDS.foreign}`);
    return new FileDisk(path, purpose);
  } catch (error) {
    if (errorCode(error) !== "ENOENT") throw fileFailure(error, `open ${path}`);
    throw new Failure(`There is no image ${path}.\nMake one with "mx645 image create ${path}".`);
  }
}

/**
 * Reads an image, which needs no lock. A running system is asked to keep its commit steady. One that
 * boots meanwhile, or that did not answer, may reuse a record between our reading its label and our
 * reading that record, which looks like damage. So damage counts only if the label has not changed.
 */
export async function readImage<Result>(
  path: string,
  read: (volume: Volume) => Result | Promise<Result>,
  looksDamaged: (result: Result) => boolean = () => false,
): Promise<Result> {
  const disk = openDisk(path, "read");
  const labels = (): string => {
    const bytes = Buffer.alloc(2 * RECORD_BYTES);
    for (const record of [0, 1])
      disk.read(record, bytes.subarray(record * RECORD_BYTES, (record + 1) * RECORD_BYTES));
    return bytes.toString("latin1");
  };
  try {
    for (let attempt = 0; attempt < READ_ATTEMPTS; attempt++) {
      const hold = await askSteadiness(path);
      const before = labels();
      let volume: Volume | undefined;
      try {
        volume = await Volume.open(disk, hostClock);
        hold.chosen();
        const result = await read(volume);
        if (!looksDamaged(result) || labels() === before) return result;
      } catch (error) {
        const failure = imageFailure(path, error, volume === undefined ? UNOPENED_MENDS : MENDS);
        if (failure === error || labels() === before) throw failure;
      } finally {
        hold.letGo();
      }
    }
    throw new Failure(
      `${path} is changing too fast to be read.\nTry again, or shut the system down.`,
    );
  } finally {
    disk.close();
  }
}

export function copyInMemory(path: string): MemoryDisk {
  const file = openDisk(path, "read");
  try {
    const records = Array.from({ length: file.size() }, () => new Uint8Array(RECORD_BYTES));
    for (const [record, bytes] of records.entries()) file.read(record, bytes);
    return new MemoryDisk(records);
  } finally {
    file.close();
  }
}

/** Holds an image's lock, and its file open for writing, for as long as some work takes. */
export async function writeImage<Result>(
  path: string,
  work: (disk: FileDisk, lock: ImageLock) => Promise<Result>,
): Promise<Result> {
  const disk = openDisk(path, "write");
  let lock: ImageLock | undefined;
  try {
    lock = await lockImage(path);
    return await work(disk, lock);
  } catch (error) {
    if (!(error instanceof DiskFailure)) throw imageFailure(path, error);
    throw fileFailure(
      error.cause,
      `save the latest changes to ${path}, which keeps its last commit`,
    );
  } finally {
    await lock?.release();
    disk.close();
  }
}

export const exists = (path: string): boolean => {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    throw fileFailure(error, `use ${path}`);
  }
};

export function requireAbsent(path: string): void {
  if (exists(path))
    throw new Failure(
      `${path} exists already, and is never overwritten.\nChoose another name, or remove it first.`,
    );
}

/** The file gets its name only when it is whole, so a failure leaves nothing behind. */
export async function createImageFile<Result>(
  path: string,
  fill: (disk: FileDisk) => Promise<Result>,
): Promise<Result> {
  requireAbsent(path);
  const partial = `${path}.${process.pid}.partial`;
  try {
    const disk = new FileDisk(partial, "create");
    const result = await fill(disk).finally(() => disk.close());
    publish(partial, path);
    return result;
  } catch (error) {
    throw fileFailure(error instanceof DiskFailure ? error.cause : error, `create ${path}`);
  } finally {
    rmSync(partial, { force: true });
  }
}

/** It gives the site's warnings. */
export const createImage = (path: string, site: Site): Promise<string[]> =>
  createImageFile(path, (disk) =>
    buildImage(site, { disk, clock: hostClock, cryptography: hostCryptography }),
  );

/** A link cannot overwrite, as a rename could. Where there are no links, we look first instead. */
function publish(partial: string, path: string): void {
  try {
    linkSync(partial, path);
  } catch {
    requireAbsent(path);
    renameSync(partial, path);
  }
  if (process.platform === "win32") return;
  const directory = openSync(dirname(path), "r");
  fsyncSync(directory);
  closeSync(directory);
}
