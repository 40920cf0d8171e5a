// Opens image files for reading, builds new ones, and explains why an image cannot be used.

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

export function openDisk(path: string, purpose: "read" | "write"): FileDisk {
  try {
    if (!statSync(path).isFile())
      throw new Failure(`${path} is not a file, and so no disk image.\n${MENDS.foreign}`);
    return new FileDisk(path, purpose);
  } catch (error) {
    if (errorCode(error) !== "ENOENT") throw fileFailure(error, `open ${path}`);
    throw new Failure(`There is no image ${path}.\nMake one with "mx645 image create ${path}".`);
  }
}

export interface ReadOptions<Result> {
  /** Whether a result shows damage, which may only be a sign that the image changed as it was read. */
  readonly looksDamaged?: (result: Result) => boolean;
  /** Called if the file lacks, or may lack, work that a running system has done. */
  readonly onStale?: (message: string, certain: boolean) => void;
}

/** What a command does when it has read a stale image: it says so, and fails if that is certain. */
export function reportStale(message: string, certain: boolean): void {
  console.error(`mx645: ${message}`);
  if (certain) process.exitCode = 1;
}

function staleness(path: string, { lacks, silent }: Steadiness): string | undefined {
  if (lacks !== undefined)
    return `What was read from ${path} lacks ${lacks}.\nSee the running system's log, and try again when it has saved its changes.`;
  return silent
    ? `What was read from ${path} may lack the latest changes: the process that has it did not answer.\nIt is stopped or busy. Resume it, or try again.`
    : undefined;
}

/**
 * Reads an image, which needs no lock. A running system is asked to keep its commit steady. One that
 * boots meanwhile, or that did not answer, may reuse a record between our reading its label and our
 * reading that record, which looks like damage. So damage counts only if the label has not changed.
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

/** The whole image as it stands at one commit. `warn` is told if that commit is not the latest work. */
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
