// Holds an image open and locked for writing, and rescues the work if another program deletes,
// moves or overwrites the file. guarded-disk.ts detects such interference.
//
// After a rescue the work goes on in a new image beside the old one, named IMAGE.rescued-N.img. The
// new image is then checked as `image check` would check it, and every problem is reported.

import { existsSync, mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { messageOf } from "../../base/refusal.js";
import type { Disk } from "../../emu/disk/disk.js";
import { DiskFailure } from "../../emu/disk/pack.js";
import { checkVolume } from "../../images/check.js";
import type { System } from "../../images/system.js";
import { fileFailure } from "../failure.js";
import type { FileDisk } from "./file-disk.js";
import { GuardedDisk } from "./guarded-disk.js";
import { imageFailure, openDisk, readImage } from "./image-file.js";
import { type ImageLock, lockImage } from "./image-lock.js";
import { createImageFile } from "./new-file.js";

export interface WrittenImage {
  readonly disk: Disk;
  readonly lock: ImageLock;
  /** Called with each line of the report on a rescue, as soon as the line is ready. */
  onNews: ((line: string) => void) | undefined;
}

/** Lets readers of the image ask the system for a commit, and sends rescue reports to its log. */
export function connectToImage({ volume, control }: System, image: WrittenImage): void {
  image.lock.offerSteadiness(() => volume.machine.storage.holdSteady());
  image.onNews = (line) => control.note(`disk: ${line}`);
}

const rescuedName = (image: string, number: number): string => `${image}.rescued-${number}.img`;

/** Returns the path of the latest image that was rescued from `image`, if there is one. */
export function lastRescueOf(image: string): string | undefined {
  const number = firstUnusedNumber(image);
  return number > 1 ? rescuedName(image, number - 1) : undefined;
}

function firstUnusedNumber(image: string): number {
  let number = 1;
  while (existsSync(rescuedName(image, number))) number++;
  return number;
}

class Writer implements WrittenImage {
  readonly disk: GuardedDisk;
  onNews: ((line: string) => void) | undefined;
  /** Every line that has been reported about rescues. The lines are repeated when the work ends. */
  readonly news: string[] = [];
  /** Settles when the last rescued image has been checked. */
  checked: Promise<void> = Promise.resolve();
  private readonly absolutePath: string;

  constructor(
    path: string,
    file: FileDisk,
    readonly lock: ImageLock,
  ) {
    this.absolutePath = resolve(path);
    this.disk = new GuardedDisk(path, file, (mishap, fill) => this.rehouse(mishap, fill));
  }

  /** Creates the rescued image, moves the lock to it, and returns its path. */
  private async rehouse(mishap: string, fill: (file: FileDisk) => Promise<void>): Promise<string> {
    try {
      // The image may have gone because its whole folder was deleted.
      mkdirSync(dirname(this.absolutePath), { recursive: true });
      const path = rescuedName(this.absolutePath, firstUnusedNumber(this.absolutePath));
      await createImageFile(path, fill);
      await this.lock.moveTo(path);
      this.report(`${mishap} while it was in use. The system carries on in a new image, ${path}.`);
      this.report(`From now on, use ${path} wherever you would name the image.`);
      this.checked = this.checked.then(() => this.listLosses(path));
      return path;
    } catch (error) {
      const [cause] = messageOf(fileFailure(error)).split("\n");
      throw new Error(`${mishap}, and no new image could be made. ${cause?.replace(/\.$/, "")}`);
    }
  }

  /**
   * Checks the rescued image, and reports what was lost. Like any reader, this first asks the
   * lock's holder for a commit, so the check does not begin until the rescue is complete.
   */
  private async listLosses(path: string): Promise<void> {
    const losses = await readImage(path, (volume) => checkVolume(volume).problems, {
      looksDamaged: (problems) => problems.length > 0,
      onStale: () => undefined,
    }).catch((error: unknown) => messageOf(error).split("\n", 1));
    if (losses.length === 0) this.report("Everything was recovered.");
    else {
      for (const loss of losses) this.report(`Not recovered: ${loss}`);
      this.report(`After you shut down, run "mx645 image check --repair ${path}".`);
    }
  }

  private report(line: string): void {
    this.news.push(line);
    this.onNews?.(line);
  }
}

/**
 * Locks an image, opens it for writing and runs `work`. The image is closed and unlocked
 * afterwards.
 * @param warn Called after the work has ended, with the whole report, if there was a rescue.
 */
export async function writeImage<Result>(
  path: string,
  work: (image: WrittenImage) => Promise<Result>,
  warn: (text: string) => void = console.error,
): Promise<Result> {
  const file = openDisk(path, "write");
  let writer: Writer | undefined;
  try {
    writer = new Writer(path, file, await lockImage(path));
    return await work(writer);
  } catch (error) {
    const current = writer?.disk.path ?? path;
    if (!(error instanceof DiskFailure)) throw imageFailure(current, error);
    const action = `save the latest changes to ${current}, which keeps its last commit`;
    const failure = fileFailure(error.cause, action);
    throw failure === error.cause ? error : failure;
  } finally {
    await writer?.checked;
    if (writer?.news.length) warn(writer.news.join("\n"));
    await writer?.lock.release();
    (writer?.disk ?? file).close();
  }
}
