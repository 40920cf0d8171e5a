// The disk pack: a tree of records under one label, and the commit that replaces it.
//
//     label -> table of contents -> file maps -> pages
//           -> free map
//
// Changed pages have already gone to free records. A commit writes the maps above them to free
// records too, syncs, and then writes one label. That write is the commit: before it the disk
// holds the old tree whole, and after it the new. The other label is then brought into step, so
// that losing either costs nothing. There is no log to replay, and recovery is just opening.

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

/** The host would not write or sync. Its own error is kept, since only the host can word a mend. */
export class DiskFailure extends Refusal {
  constructor(
    override readonly cause: unknown,
    readonly lasting = false,
  ) {
    const outlook = lasting ? ", and nothing more is saved until the system is booted again" : "";
    super("disk_failure", `The disk image could not be written (${messageOf(cause)})${outlook}`);
  }
}

/** Someone else is reading the disk. Until he has chosen a commit, every one is kept whole for him. */
export interface ReaderHold {
  /** He has read a label, so the records of later commits may be used again. */
  chosen(): void;
  letGo(): void;
}

export class Pack {
  readonly records: Records;
  readonly vtoc: Vtoc;
  readonly freeMapFile: FileMap;
  /** Whether the second label needs writing, which the next commit does. */
  labelDamaged: boolean;
  /** Such a pack can be read, and so repaired, but never written. */
  freeMapDamaged = false;
  /** While others are reading an earlier commit from the disk, no record of it is used again. */
  private readonly readers = new Set<{ needs(record: number): boolean }>();
  private retired: number[] = [];
  /** Freed by commits that have not reached the disk, so the last one that did still needs them. */
  private sealed: number[] = [];
  private spareRecord: number;
  /** Set by a commit that wrote its maps but not its label. */
  private unfinished = false;
  /** After a failed sync the host may have dropped what it was given, so no commit is safe. */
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
    this.labelDamaged = !found.spareIsSound;
  }

  /** A pack with nothing on it. The disk is no image until the first commit. */
  static format(disk: Disk): Pack {
    return new Pack(disk, { label: emptyLabel(), spareRecord: 0, spareIsSound: true });
  }

  static async open(disk: Disk): Promise<Pack> {
    const pack = new Pack(disk, findLabel(disk));
    pack.loadFreeMap();
    // A system that was killed may have left its last label in the host's cache alone. It must be
    // on the disk before any record that it freed is used again.
    if (disk.writable) await pack.sync();
    return pack;
  }

  /** That of the last commit, or of the one that is under way. */
  get label(): Readonly<Label> {
    return this.found.label;
  }

  holdForReader(): ReaderHold {
    const reader = { needs: (_record: number): boolean => true };
    this.readers.add(reader);
    return {
      chosen: () => {
        reader.needs = this.records.freeMap.busyNow();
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
   * Commits everything written so far. The tree is fixed before this returns its promise, so the
   * machine can go on changing things meanwhile. One commit runs at a time.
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

  private releaseRetired(): void {
    const readers = [...this.readers];
    const unwanted: number[] = [];
    for (const record of this.retired.splice(0)) {
      if (readers.some(({ needs }) => needs(record))) this.retired.push(record);
      else unwanted.push(record);
    }
    this.records.freeMap.release(unwanted);
  }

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
   * Each copy is written only while the other is known to be on the disk. A write that fails may
   * spoil its copy, which is then the spare: the one that the next attempt writes first.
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
