// Pages to and from the disk. A page is never rewritten in place: each write takes a free record.
//
// A record's checksum is kept with whatever points to it, so a stale or misplaced record is caught
// as surely as a damaged one. Writing cannot fail: what the disk will not take waits in the host's
// memory, and the next commit tries again. So no operation is ever left half done by a full disk.

import { messageOf, Refusal } from "../../base/refusal.js";
import { checksumOf, correctOneBit } from "./checksum.js";
import { type Disk, RECORD_BYTES } from "./disk.js";
import { FreeMap, type RecordUse } from "./free-map.js";
import type { Page } from "./page.js";

export interface RecordPointer {
  readonly record: number;
  readonly checksum: number;
}

/** Record 0 is a label, so it can stand for a page of zeros, which takes no record. */
export const ZEROS: RecordPointer = { record: 0, checksum: 0 };

export class Records {
  readonly freeMap = new FreeMap();
  /** The records in which a flipped bit has been found, and put right. */
  readonly mended = new Set<number>();
  private readonly unwritten = new Map<number, Uint8Array>();
  private readonly buffer = new Uint8Array(RECORD_BYTES);

  constructor(private readonly disk: Disk) {}

  /** With `correctsBits`, a single flipped bit is put right in what is read, though not on the disk. */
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
      this.mended.add(record);
    }
    into.unpack(bytes);
  }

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
    this.mended.delete(record);
    this.freeMap.free(record, use);
  }

  /** Writes whatever the disk would not take before, or throws the disk's own error. */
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
