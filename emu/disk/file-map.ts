// A file map says which disk record holds each page of one file. In this folder a "file" is any
// sequence of pages on the disk: a segment, the table of contents, or the map of free records.
//
// A file is stored as its length and one pointer, called its root. In a file of one page, the root
// points to that page. In a longer file, the root points to a record of pointers, in which each
// pointer is two words: a record number and a checksum. The record of pointers is read when a page
// is first needed. If any page has moved, the next commit writes a new record of pointers.

import { isRefusal } from "../../base/refusal.js";
import { PAGE_WORDS } from "../words.js";
import type { RecordUse } from "./free-map.js";
import { Page } from "./page.js";
import { type RecordPointer, type Records, ZEROS } from "./records.js";

/** The most pages that a file can have, which is the number of pointers that fit in one record. */
export const FILE_PAGES = PAGE_WORDS / 2;

export class FileMap {
  /** Called whenever the file changes, so that a commit does not have to search for changes. */
  onChange: (() => void) | undefined;
  /**
   * Whether a single flipped bit is corrected when a page is read. Correction is meant for files
   * that other files depend on. It is turned off for a user's segment, because a correction is only
   * a guess, and the user should be told about the damage instead.
   */
  correctsBits = true;
  /** The pointer to each page, or undefined until the record of pointers has been read. */
  private pointers: RecordPointer[] | undefined;
  /** Points to the stored record of pointers. It is ZEROS if no stored record is up to date. */
  private pointerRecord = ZEROS;

  constructor(
    private readonly records: Records,
    readonly use: RecordUse,
    public length = 0,
    root = ZEROS,
  ) {
    if (length > 1) this.pointerRecord = root;
    else this.pointers = [root];
  }

  read(page: number, into: Page): void {
    this.records.read(this.load()[page] ?? ZEROS, into, this.correctsBits);
  }

  /** Writes a page to a free record, and frees the record that held the page before. */
  write(page: number, from: Page): void {
    const pointers = this.load();
    this.records.free(pointers[page] ?? ZEROS, this.use);
    pointers[page] = this.records.write(from, this.use);
    this.length = Math.max(this.length, page + 1);
    this.changed();
  }

  /** Sets the length in pages. New pages hold zeros, and the records of removed pages are freed. */
  resize(length: number): void {
    if (length === 0) this.forgetIfDamaged();
    for (const pointer of this.load().splice(length)) this.records.free(pointer ?? ZEROS, this.use);
    this.length = length;
    this.changed();
  }

  /** Writes the record of pointers if it is out of date, and returns the file's root. */
  store(): RecordPointer {
    if (this.length <= 1) return this.load()[0] ?? ZEROS;
    if (this.pointerRecord === ZEROS) {
      const page = new Page();
      for (const [index, pointer] of this.load().entries()) {
        page.set(index * 2, pointer?.record ?? 0);
        page.set(index * 2 + 1, pointer?.checksum ?? 0);
      }
      this.pointerRecord = this.records.write(page, this.use);
    }
    return this.pointerRecord;
  }

  /** Returns the number of every record that the file uses, including its record of pointers. */
  recordsHeld(): number[] {
    return [...this.load(), this.pointerRecord]
      .map((pointer) => pointer?.record ?? 0)
      .filter((record) => record !== ZEROS.record);
  }

  private load(): (RecordPointer | undefined)[] {
    if (this.pointers === undefined) {
      const page = new Page();
      this.records.read(this.pointerRecord, page, true);
      this.pointers = Array.from({ length: this.length }, (_, index) => ({
        record: page.get(index * 2),
        checksum: page.get(index * 2 + 1),
      }));
    }
    return this.pointers;
  }

  /**
   * Forgets the pointers if their record is damaged, so that the file can still be emptied. The
   * records of its pages then remain marked as in use, although no file owns them.
   */
  private forgetIfDamaged(): void {
    try {
      this.load();
    } catch (error) {
      if (!isRefusal(error, "damaged")) throw error;
      this.pointers = [];
    }
  }

  private changed(): void {
    this.records.free(this.pointerRecord, this.use);
    this.pointerRecord = ZEROS;
    this.onChange?.();
  }
}
