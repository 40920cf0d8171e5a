// A file map: where each page of one file lies. Segments, the VTOC and the free map are all files.
//
// A file is stored as its length and one pointer, its root. With one page the root is that page.
// With more it is a record of pointers, two words each: record number, checksum. That record is
// read when a page is first wanted, and written afresh at a commit if any page has moved.

import { isRefusal } from "../../base/refusal.js";
import { PAGE_WORDS } from "../words.js";
import type { RecordUse } from "./free-map.js";
import { Page } from "./page.js";
import { type RecordPointer, type Records, ZEROS } from "./records.js";

export const FILE_PAGES = PAGE_WORDS / 2;

export class FileMap {
  /** Called at each change, so that a commit need not search for changed files. */
  onChange: (() => void) | undefined;
  /**
   * Whether a flipped bit in a page is put right as it is read. That is for what other files depend
   * on. A user is told of damage to his own segment, and never given a guess.
   */
  correctsBits = true;
  private pointers: RecordPointer[] | undefined;
  /** The stored record of pointers, while it is true. */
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

  write(page: number, from: Page): void {
    const pointers = this.load();
    this.records.free(pointers[page] ?? ZEROS, this.use);
    pointers[page] = this.records.write(from, this.use);
    this.length = Math.max(this.length, page + 1);
    this.changed();
  }

  /** Pages that are added hold zeros. */
  resize(length: number): void {
    if (length === 0) this.forgetIfDamaged();
    for (const pointer of this.load().splice(length)) this.records.free(pointer ?? ZEROS, this.use);
    this.length = length;
    this.changed();
  }

  /** Brings the stored form up to date, and gives its root. */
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

  /** Every record that the file holds. */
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

  /** A file whose pointers are lost can still be emptied. Its records then belong to nothing. */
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
