// An image file that is open for writing, and that is watched for changes made by other programs.
//
// The lock keeps out other copies of mx645, but not `rm`, `mv` or `cp`. So before each write this
// disk checks that the file's size and times are as it left them. Before and after each commit it
// also checks the two labels, and that the image's name still leads to this file.
//
// Once the disk has found a change, it never writes to that file again: the file may now be a backup
// that somebody has restored. The machine then asks for a rescue, which moves the disk to a new file.

import type { BigIntStats } from "node:fs";
import { resolve } from "node:path";
import { type Disk, RECORD_BYTES, type Rescue } from "../../emu/disk/disk.js";
import { LABEL_RECORDS } from "../../emu/disk/label.js";
import { errorCode } from "../../terminals/host/error-code.js";
import { FileDisk } from "./file-disk.js";
import { identityAt, identityOf } from "./file-identity.js";
import { BLOCK_BYTES, BLOCK_RECORDS, ImageMirror, MIRRORED_RECORDS } from "./image-mirror.js";

/**
 * How many records are loaded into the mirror (the copy in memory) at a time. Loading in steps
 * means that a large image boots as fast as a small one.
 */
const LOADING_STEP = 4 * BLOCK_RECORDS;

/** The second step waits for this many milliseconds, so that the boot can finish first. */
const BOOT_TIME = 250;

/** The host's errors which mean that a name no longer leads to any file. */
const GONE = ["ENOENT", "ENOTDIR", "ELOOP", "ESTALE"];

// Windows may keep a deleted file's name until the file is closed, and refuses to open it meanwhile.
if (process.platform === "win32") GONE.push("EPERM");

/**
 * Makes the new file for a rescue, and returns its path.
 * @param mishap What happened to the old file, as in "mx645.img was deleted".
 * @param fill Writes the new file's contents.
 */
export type Rehouse = (mishap: string, fill: (file: FileDisk) => Promise<void>) => Promise<string>;

export class GuardedDisk implements Disk {
  readonly writable = true;
  readonly rescue: Rescue = { isNeeded: () => this.fullCheck(), perform: () => this.move() };
  private readonly mirror: ImageMirror;
  /** The file's size and times, as this process last left them. */
  private known: BigIntStats;
  /** The image's name, made absolute in case this process changes its working folder. */
  private absolutePath: string;
  /** What another program has done to the file, once that has been noticed. */
  private mishap: string | undefined;
  private loader: NodeJS.Timeout | undefined;

  constructor(
    public path: string,
    private file: FileDisk,
    private readonly rehouse: Rehouse,
    private readonly mirroredRecords = MIRRORED_RECORDS,
  ) {
    this.absolutePath = resolve(path);
    this.known = file.status();
    this.mirror = new ImageMirror(mirroredRecords);
    this.loadMirror(BOOT_TIME);
  }

  size(): number {
    return Math.floor(Number(this.known.size) / RECORD_BYTES);
  }

  read(record: number, into: Uint8Array): void {
    const mirrored = this.mirror.record(record);
    if (mirrored === undefined) this.file.read(record, into);
    else into.set(mirrored);
  }

  write(record: number, bytes: Uint8Array): void {
    if (this.quickCheck()) throw new Error(this.mishap);
    // A small image grows into the block after the last one loaded, so load that block too.
    if (record < this.mirror.loaded + BLOCK_RECORDS) this.mirror.load(this.file, record + 1);
    const mirrored = this.mirror.record(record);
    try {
      this.file.write(record, bytes);
      mirrored?.set(bytes);
    } catch (error) {
      // The host may have taken part of the record.
      if (mirrored !== undefined) this.file.read(record, mirrored);
      throw error;
    } finally {
      // A write of ours never shortens the file, so the next check must still see it if it is shorter.
      const status = this.file.status();
      if (status.size >= this.known.size) this.known = status;
    }
  }

  /**
   * Syncs the file. An error is ignored if the file has been interfered with, because the rescue
   * will save the records. For example, a network disk refuses to sync a deleted file.
   */
  async sync(): Promise<void> {
    await this.file.sync().catch((error: unknown) => {
      if (!this.fullCheck()) throw error;
    });
  }

  close(): void {
    clearTimeout(this.loader);
    this.file.close();
  }

  /** Loads one more step of the mirror, and arranges for the next step after `pause` milliseconds. */
  private loadMirror(pause = 1): void {
    const wanted = Math.min(Math.max(this.size(), LABEL_RECORDS), this.mirroredRecords);
    if (this.mirror.loaded >= wanted || this.quickCheck()) return;
    if (this.mirror.load(this.file, Math.min(wanted, this.mirror.loaded + LOADING_STEP)))
      this.loader = setTimeout(() => this.loadMirror(), pause).unref();
  }

  /** Makes the quick check before a write. Returns true if the file has been interfered with. */
  private quickCheck(): boolean {
    return this.check(() => {
      const status = this.file.status();
      const { size, mtimeNs, ctimeNs } = this.known;
      if (status.size < size) return "was cut short or overwritten";
      if (status.size > size) return "was overwritten";
      if (status.mtimeNs === mtimeNs && status.ctimeNs === ctimeNs) return undefined;
      // `touch`, `chmod` and `ln` change the times too, and do no harm.
      this.known = status;
      return this.lostName() ?? (this.mirror.matches(this.file) ? undefined : "was overwritten");
    });
  }

  /**
   * Makes the full check, and returns true if the file has been interfered with. The quick check is
   * not enough, because some file systems keep times too coarsely to show every change.
   */
  private fullCheck(): boolean {
    const labels = Math.min(LABEL_RECORDS, this.mirror.loaded);
    return (
      this.quickCheck() ||
      this.check(
        () =>
          this.lostName() ??
          (this.mirror.matches(this.file, labels) ? undefined : "was overwritten"),
      )
    );
  }

  private check(look: () => string | undefined): boolean {
    if (this.mishap !== undefined) return true;
    try {
      const event = look();
      if (event !== undefined) this.mishap = `${this.path} ${event}`;
    } catch (error) {
      // Any other error is a failing disk, which the write or the commit will meet and report.
      if (GONE.includes(String(errorCode(error)))) this.mishap = `${this.path} was deleted`;
    }
    return this.mishap !== undefined;
  }

  /** Says what became of the image's name, unless that name still leads to this file. */
  private lostName(): string | undefined {
    const hasName = this.file.status().nlink > 0n;
    let event = hasName ? "was moved or renamed" : "was deleted";
    // The relative name still works if the folder that we are working in has been renamed.
    for (const path of [this.absolutePath, this.path]) {
      try {
        if (identityAt(path) === identityOf(this.known)) return undefined;
        event = "was replaced by another file";
      } catch (error) {
        if (hasName && !GONE.includes(String(errorCode(error)))) return undefined;
      }
    }
    return event;
  }

  private async move(): Promise<void> {
    const path = await this.rehouse(this.mishap ?? "", (file) => this.copyTo(file));
    const old = this.file;
    this.file = new FileDisk(path, "write");
    this.path = path;
    this.absolutePath = resolve(path);
    this.known = this.file.status();
    this.mishap = undefined;
    old.close();
    this.loadMirror();
  }

  /**
   * Copies the image to a new file. Records beyond the mirror are taken from the old file, whatever
   * it now holds. Their checksums will show which of them are wrong.
   */
  private async copyTo(file: FileDisk): Promise<void> {
    const spare = Buffer.alloc(BLOCK_BYTES);
    for (let record = 0; record < this.size(); record += BLOCK_RECORDS) {
      const mirrored = this.mirror.blockOf(record);
      try {
        if (mirrored === undefined) this.file.read(record, spare);
      } catch {
        spare.fill(0);
      }
      file.write(record, (mirrored ?? spare).subarray(0, (this.size() - record) * RECORD_BYTES));
    }
    await file.sync();
  }
}
