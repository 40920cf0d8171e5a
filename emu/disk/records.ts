// Reads and writes pages as disk records. A page is never overwritten in place: each write goes to
// a free record.
//
// A record's checksum is stored in the pointer to the record, not in the record itself. A read
// therefore detects an out-of-date or misplaced record as well as a damaged one.
//
// Writing a page never fails. If the disk rejects a write, the record waits in the host's memory,
// and the next commit tries again. A full disk therefore never leaves an operation half done.

import { messageOf, Refusal } from "../../base/refusal.js";
import { checksumOf, correctOneBit } from "./checksum.js";
import { type Disk, RECORD_BYTES } from "./disk.js";
import { FreeMap, type RecordUse } from "./free-map.js";
import type { Page } from "./page.js";

export interface RecordPointer {
  readonly record: number;
  readonly checksum: number;
}

/**
 * The pointer to a page of zeros, which needs no record. Record 0 holds a label and never a page,
 * so its number is free to have this meaning.
 */
export const ZEROS: RecordPointer = { record: 0, checksum: 0 };

export class Records {
  readonly freeMap = new FreeMap();
  /** The records in which a read has found and corrected a flipped bit. */
  readonly corrected = new Set<number>();
  /** The contents of the records that the disk has not accepted yet, by record number. */
  private readonly unwritten = new Map<number, Uint8Array>();
  private readonly buffer = new Uint8Array(RECORD_BYTES);

  constructor(private readonly disk: Disk) {}

  /**
   * Reads a record into a page, and throws a refusal if the checksum is wrong. With `correctsBits`,
   * a single flipped bit is corrected in the page, but not on the disk.
   */
  read({ record, checksum }: RecordPointer, into: Page, correctsBits: boolean): void {
    if (record === ZEROS.record) {
      into.halves.fill(0);
      return;
    }
    const bytes = this.unwritten.get(record) ?? this.fetch(record);
    if (checksumOf(bytes) !== checksum) {
      if (!correctsBits || !correctOneBit(bytes, checksum)) {
        const reason = `Record ${record} of the disk is damaged: its checksum is wrong`;
        throw new Refusal("damaged", reason);
      }
      this.corrected.add(record);
    }
    into.unpack(bytes);
  }

  /** Writes a page to a free record, and returns the pointer to that record. */
  write(page: Page, use: RecordUse): RecordPointer {
    if (page.isZero()) return ZEROS;
    const record = this.freeMap.allocate(use);
    page.pack(this.buffer);
    if (!this.tryWrite(record, this.buffer)) this.unwritten.set(record, this.buffer.slice());
    return { record, checksum: checksumOf(this.buffer) };
  }

  free({ record }: RecordPointer, use: RecordUse): void {
    if (record === ZEROS.record) return;
    this.unwritten.delete(record);
    this.corrected.delete(record);
    this.freeMap.free(record, use);
  }

  /** Writes the records that the disk rejected earlier. Throws the disk's error if one fails. */
  writeBacklog(): void {
    for (const [record, bytes] of this.unwritten) {
      this.disk.write(record, bytes);
      this.unwritten.delete(record);
    }
  }

  private fetch(record: number): Uint8Array {
    try {
      this.disk.read(record, this.buffer);
    } catch (error) {
      throw new Refusal("damaged", `Record ${record} cannot be read: ${messageOf(error)}`);
    }
    return this.buffer;
  }

  private tryWrite(record: number, bytes: Uint8Array): boolean {
    if (!this.disk.writable) return false;
    try {
      this.disk.write(record, bytes);
      return true;
    } catch {
      return false;
    }
  }
}
