// The disk pack: a tree of records under one label, and the commit that replaces the tree.
//
//     label -> table of contents -> file maps -> pages
//           -> free map
//
// When a commit begins, the changed pages have already been written to free records. The commit
// writes the maps above them to free records too, syncs the disk, and then writes one copy of the
// label. That write is the commit: before it the disk holds the whole old tree, and after it the
// whole new tree. The other copy of the label is then updated, so that either copy can be lost
// without harm. There is no log to replay, so recovery from a crash is just opening the pack.

import { isRefusal, messageOf, Refusal } from "../../base/refusal.js";
import type { Disk } from "./disk.js";
import { FileMap } from "./file-map.js";
import {
  emptyLabel,
  encodeLabel,
  type FoundLabel,
  findLabel,
  type Label,
  UnusableDisk,
} from "./label.js";
import { Page } from "./page.js";
import { Records } from "./records.js";
import { Vtoc } from "./vtoc.js";

/**
 * The error for a write or a sync that the host could not do. It keeps the host's own error as
 * `cause`, so that the host's code can suggest a fix. If `lasting` is true, no later commit can
 * succeed until the next boot.
 */
export class DiskFailure extends Refusal {
  constructor(
    override readonly cause: unknown,
    readonly lasting = false,
  ) {
    const outlook = lasting ? ", and nothing more is saved until the system is booted again" : "";
    super("disk_failure", `The disk image could not be written (${messageOf(cause)})${outlook}`);
  }
}

/**
 * Protects records from reuse while another program reads the disk. Until the reader has chosen
 * which commit to read, the records of every commit are protected.
 */
export interface ReaderHold {
  /** Reports that the reader has read a label, so the records of later commits may be reused. */
  chosen(): void;
  /** Reports that the reader has finished, which ends the protection. */
  letGo(): void;
}

export class Pack {
  readonly records: Records;
  readonly vtoc: Vtoc;
  readonly freeMapFile: FileMap;
  /** Whether one copy of the label is damaged. The next commit rewrites that copy. */
  labelDamaged: boolean;
  /** Whether the free map is unreadable. The pack can then be read for repair, but not written. */
  freeMapDamaged = false;
  /**
   * The other programs that are reading the disk. A record that one of them needs is not reused.
   */
  private readonly readers = new Set<{ needs(record: number): boolean }>();
  /** The freed records that the last commit does not use, but that a reader may still need. */
  private retired: number[] = [];
  /**
   * The records freed by commits that are not yet on the disk. The last commit that did reach the
   * disk still uses these records.
   */
  private sealed: number[] = [];
  private spareRecord: number;
  /** True from the start of a commit until it succeeds, so that a failed commit is tried again. */
  private unfinished = false;
  /**
   * The error from a failed sync, if there has been one. The host may then have dropped earlier
   * writes, so no later commit is safe.
   */
  private syncFailure: DiskFailure | undefined;

  private constructor(
    readonly disk: Disk,
    private readonly found: FoundLabel,
  ) {
    const { label } = found;
    const root = { record: label.freeMapRecord, checksum: label.freeMapChecksum };
    this.records = new Records(disk);
    this.vtoc = new Vtoc(this.records, label);
    this.freeMapFile = new FileMap(this.records, "free map", label.freeMapPages, root);
    this.spareRecord = found.spareRecord;
    this.labelDamaged = !found.spareIsValid;
  }

  /** Returns an empty pack. The disk does not hold a valid image until the first commit. */
  static format(disk: Disk): Pack {
    return new Pack(disk, { label: emptyLabel(), spareRecord: 0, spareIsValid: true });
  }

  /** Opens the pack at its last commit. Throws `UnusableDisk` if the disk cannot be used. */
  static async open(disk: Disk): Promise<Pack> {
    const pack = new Pack(disk, findLabel(disk));
    pack.loadFreeMap();
    // If the system was killed, its last label may be only in the host's cache. The label must
    // reach the disk before any record that its commit freed is reused.
    if (disk.writable) await pack.sync();
    return pack;
  }

  /** The label of the last commit, or of the commit that is in progress. */
  get label(): Readonly<Label> {
    return this.found.label;
  }

  /** Starts protecting records from reuse, for another program that is about to read the disk. */
  holdForReader(): ReaderHold {
    const reader = { needs: (_record: number): boolean => true };
    this.readers.add(reader);
    return {
      chosen: () => {
        reader.needs = this.records.freeMap.snapshotBusy();
      },
      letGo: () => {
        this.readers.delete(reader);
        this.releaseRetired();
      },
    };
  }

  get changed(): boolean {
    return this.vtoc.changed || this.unfinished || this.labelDamaged;
  }

  /**
   * Commits everything written so far. The contents of the commit are decided before this method
   * returns its promise, so the machine can keep making changes while the commit finishes. The
   * caller must not start a second commit until then.
   */
  async commit(): Promise<void> {
    if (this.syncFailure !== undefined) throw this.syncFailure;
    this.unfinished = true;
    try {
      const label = this.storeMaps();
      this.records.writeBacklog();
      this.sealed = this.sealed.concat(this.records.freeMap.seal());
      await this.writeLabel(label);
      this.retired = this.retired.concat(this.sealed.splice(0));
      this.releaseRetired();
    } catch (error) {
      throw this.syncFailure ?? new DiskFailure(error);
    }
    this.unfinished = false;
    this.labelDamaged = false;
  }

  /** Makes the retired records available again, except those that a reader still needs. */
  private releaseRetired(): void {
    const readers = [...this.readers];
    const unwanted: number[] = [];
    for (const record of this.retired.splice(0)) {
      if (readers.some(({ needs }) => needs(record))) this.retired.push(record);
      else unwanted.push(record);
    }
    this.records.freeMap.release(unwanted);
  }

  /** Writes the table of contents and the free map, and returns the bytes of the new label. */
  private storeMaps(): Uint8Array {
    const { label } = this.found;
    const { freeMap } = this.records;
    this.vtoc.store();
    for (const [number, page] of freeMap.takeChangedPages()) this.freeMapFile.write(number, page);
    const root = this.freeMapFile.store();
    label.freeMapPages = this.freeMapFile.length;
    label.freeMapRecord = root.record;
    label.freeMapChecksum = root.checksum;
    label.records = Math.max(freeMap.extent(), ...this.freeMapFile.recordsHeld().map((n) => n + 1));
    label.generation++;
    return encodeLabel(label);
  }

  /**
   * Writes both copies of the label. Each copy is written only when the other is known to be safe
   * on the disk. A failed write may damage its copy, so that copy remains the spare, which the next
   * attempt writes first.
   */
  private async writeLabel(label: Uint8Array): Promise<void> {
    await this.sync();
    this.disk.write(this.spareRecord, label);
    await this.sync();
    this.spareRecord = 1 - this.spareRecord;
    this.disk.write(this.spareRecord, label);
  }

  private async sync(): Promise<void> {
    try {
      await this.disk.sync();
    } catch (error) {
      this.syncFailure = new DiskFailure(error, true);
      throw this.syncFailure;
    }
  }

  private loadFreeMap(): void {
    try {
      const pages = Array.from({ length: this.freeMapFile.length }, (_, number) => {
        const page = new Page();
        this.freeMapFile.read(number, page);
        return page;
      });
      this.records.freeMap.load(pages, this.freeMapFile.recordsHeld());
    } catch (error) {
      if (!isRefusal(error, "damaged")) throw error;
      if (this.disk.writable)
        throw new UnusableDisk("damaged", "its map of free records cannot be read");
      this.freeMapDamaged = true;
    }
  }
}
