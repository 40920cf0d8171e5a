// Opens image files for reading, builds new ones, and explains why an image cannot be used.
//
// Reading takes no lock and never writes the image, so it works while a system is running on that
// image. A reader sees one commit: the state of the disk at one moment when it was made safe.

import { statSync } from "node:fs";
import { isRefusal } from "../../base/refusal.js";
import { MemoryDisk, RECORD_BYTES } from "../../emu/disk/disk.js";
import { encodeLabel, LABEL_RECORDS, UnusableDisk } from "../../emu/disk/label.js";
import { buildImage } from "../../images/builder.js";
import type { Site } from "../../images/site.js";
import { Volume } from "../../images/volume.js";
import { errorCode } from "../../terminals/host/error-code.js";
import { Failure, fileFailure } from "../failure.js";
import { hostClock, hostCryptography } from "../host/host.js";
import { FileDisk } from "./file-disk.js";
import { askSteadiness, type Steadiness } from "./image-lock.js";
import { createImageFile } from "./new-file.js";

export const DEFAULT_IMAGE = "mx645.img";

/** How many times a reader tries, if a running system keeps changing the image during the read. */
const READ_ATTEMPTS = 20;

const FIXES: Record<UnusableDisk["kind"], string> = {
  foreign: 'Name an image, or make one with "mx645 image create IMAGE".',
  newer: "Use a newer release of mx645.",
  damaged: 'Restore it from a backup, or try "mx645 image check --repair".',
};

/**
 * The advice for an image that cannot even be opened. A repair begins by opening the image, so this
 * advice does not suggest one.
 */
const UNOPENED_FIXES = { ...FIXES, damaged: "It cannot be repaired. Restore it from a backup." };

/** Turns an error about an unusable or damaged image into a `Failure`. Returns others unchanged. */
export function imageFailure(path: string, error: unknown, fixes = FIXES): unknown {
  if (error instanceof UnusableDisk)
    return new Failure(`${path} cannot be used: ${error.message}.\n${fixes[error.kind]}`);
  if (!isRefusal(error, "damaged")) return error;
  return new Failure(`${path} is damaged. ${error.message}\n${fixes.damaged}`);
}

/** Opens an existing image file, or throws a `Failure` that says why it cannot be opened. */
export function openDisk(path: string, purpose: "read" | "write"): FileDisk {
  try {
    if (!statSync(path).isFile())
      throw new Failure(`${path} is not a file, and so no disk image.\n${FIXES.foreign}`);
    return new FileDisk(path, purpose);
  } catch (error) {
    if (errorCode(error) !== "ENOENT") throw fileFailure(error, `open ${path}`);
    throw new Failure(`There is no image ${path}.\nMake one with "mx645 image create ${path}".`);
  }
}

export interface ReadOptions<Result> {
  /**
   * Returns true if a result shows damage. The read is then repeated if the image changed
   * meanwhile, because the change may be the only cause.
   */
  readonly looksDamaged?: (result: Result) => boolean;
  /** Called if the file lacks, or may lack, changes that a running system has made. */
  readonly onStale?: (message: string, certain: boolean) => void;
}

/** Warns that the image lacked the latest changes, and sets exit status 1 if that is certain. */
export function reportStale(message: string, certain: boolean): void {
  console.error(`mx645: ${message}`);
  if (certain) process.exitCode = 1;
}

/** Returns a message about the changes that the file lacks or may lack, if there are any. */
function staleness(path: string, { lacks, silent }: Steadiness): string | undefined {
  if (lacks !== undefined)
    return `What was read from ${path} lacks ${lacks}.\nSee the running system's log, and try again when it has saved its changes.`;
  return silent
    ? `What was read from ${path} may lack the latest changes: the process that has it did not answer.\nIt is stopped or busy. Resume it, or try again.`
    : undefined;
}

/**
 * Opens an image, calls `read` on it, and returns the result. `read` may be called more than once.
 *
 * A running system is first asked to commit, and to leave the records of that commit unchanged. A
 * system that boots during the read, or that did not answer, has made no such promise. It may reuse
 * a record after we have read the label (the record that describes the latest commit), and that
 * looks like damage. Damage is therefore reported only if the labels have not changed.
 */
export async function readImage<Result>(
  path: string,
  read: (volume: Volume) => Result | Promise<Result>,
  { looksDamaged = () => false, onStale = reportStale }: ReadOptions<Result> = {},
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
        if (looksDamaged(result) && labels() !== before) continue;
        const stale = staleness(path, hold);
        if (stale !== undefined) onStale(stale, !hold.silent);
        return result;
      } catch (error) {
        const failure = imageFailure(path, error, volume === undefined ? UNOPENED_FIXES : FIXES);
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

/**
 * Returns a copy of the image in memory, as it was at one commit. `warn` is called if a running
 * system has, or may have, changes that the commit lacks.
 */
export const copyInMemory = (path: string, warn: (message: string) => void): Promise<MemoryDisk> =>
  readImage(
    path,
    ({ pack }) => {
      const records: Uint8Array[] = Array.from(
        { length: pack.disk.size() },
        () => new Uint8Array(RECORD_BYTES),
      );
      for (const [record, bytes] of records.entries()) pack.disk.read(record, bytes);
      // A running system may have written newer labels since this commit was chosen.
      records.fill(encodeLabel(pack.label), 0, LABEL_RECORDS);
      return new MemoryDisk(records);
    },
    { onStale: warn },
  );

/** Builds an image from a site, and returns the warnings about that site. */
export const createImage = (path: string, site: Site): Promise<string[]> =>
  createImageFile(path, (disk) =>
    buildImage(site, { disk, clock: hostClock, cryptography: hostCryptography }),
  );
