// Holds an image open for writing: its lock, its file, and the rescue if that file is interfered with.
//
// After a rescue the work goes on in a new image beside the old one, named IMAGE.rescued-N.img. The
// new image is then checked as `image check` would check it, and whatever is wrong with it is listed.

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
  /** Called with each line of news about a rescue, as soon as that is known. */
  onNews: ((line: string) => void) | undefined;
}

/** Lets readers of the image ask the system for a commit, and puts news of a rescue in its log. */
export function connectToImage({ volume, control }: System, image: WrittenImage): void {
  image.lock.offerSteadiness(() => volume.machine.storage.holdSteady());
  image.onNews = (line) => control.note(`disk: ${line}`);
}

const rescuedName = (image: string, number: number): string => `${image}.rescued-${number}.img`;

/** The last image that a system booted from `image` was rescued into, if there is one. */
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
  /** All that has been told about rescues, to be said again when the work ends. */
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

  private async rehouse(mishap: string, fill: (file: FileDisk) => Promise<void>): Promise<string> {
    try {
      // The image may have gone because its whole folder was deleted.
      mkdirSync(dirname(this.absolutePath), { recursive: true });
      const path = rescuedName(this.absolutePath, firstUnusedNumber(this.absolutePath));
      await createImageFile(path, fill);
      await this.lock.moveTo(path);
      this.tell(`${mishap} while it was in use. The system carries on in a new image, ${path}.`);
      this.tell(`From now on, use ${path} wherever you would name the image.`);
      this.checked = this.checked.then(() => this.listLosses(path));
      return path;
    } catch (error) {
      const [cause] = messageOf(fileFailure(error)).split("\n");
      throw new Error(`${mishap}, and no new image could be made. ${cause?.replace(/\.$/, "")}`);
    }
  }

  /** Like any reader, this asks the lock's holder for a commit, and so sees the rescue completed. */
  private async listLosses(path: string): Promise<void> {
    const losses = await readImage(path, (volume) => checkVolume(volume).problems, {
      looksDamaged: (problems) => problems.length > 0,
      onStale: () => undefined,
    }).catch((error: unknown) => messageOf(error).split("\n", 1));
    if (losses.length === 0) this.tell("Everything was recovered.");
    else {
      for (const loss of losses) this.tell(`Not recovered: ${loss}`);
      this.tell(`After you shut down, run "mx645 image check --repair ${path}".`);
    }
  }

  private tell(line: string): void {
    this.news.push(line);
    this.onNews?.(line);
  }
}

/**
 * Locks an image and opens it for writing, for as long as `work` takes.
 * @param warn Called when the work has ended, if there was a rescue, with all the news about it.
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
