// A copy, in the host's memory, of the first part of an image that is being written.
//
// The copy has two uses. Comparing the file with it shows whether another program has changed the
// file. And when another program has, the copy still has the records that the file has lost.
//
// The copy is loaded one block at a time, from the start of the file. Every block that is loaded
// holds exactly what this process last read from or wrote to those records.

import { RECORD_BYTES } from "../../emu/disk/disk.js";
import type { FileDisk } from "./file-disk.js";

export const BLOCK_RECORDS = 64;
export const BLOCK_BYTES = BLOCK_RECORDS * RECORD_BYTES;

/** 72 MiB. The starter site takes about a hundred records, and a class a few thousand. */
export const MIRRORED_RECORDS = 16_384;

export class ImageMirror {
  private readonly blocks: Buffer[] = [];

  constructor(private readonly limit: number) {}

  /** How many records have been loaded so far. */
  get loaded(): number {
    return this.blocks.length * BLOCK_RECORDS;
  }

  /**
   * Loads the file's first `records` records, or as many as the limit allows. It stops at a block that
   * cannot be read, and returns false. That error is reported later, to whoever needs the record.
   */
  load(file: FileDisk, records: number): boolean {
    try {
      while (this.loaded < Math.min(records, this.limit)) {
        const block = Buffer.allocUnsafe(BLOCK_BYTES);
        file.read(this.loaded, block);
        this.blocks.push(block);
      }
      return true;
    } catch {
      return false;
    }
  }

  /** The copy's own bytes for one record, if that record has been loaded. */
  record(record: number): Buffer | undefined {
    const start = (record % BLOCK_RECORDS) * RECORD_BYTES;
    return this.blockOf(record)?.subarray(start, start + RECORD_BYTES);
  }

  /** The block that holds a record, if that block has been loaded. */
  blockOf(record: number): Buffer | undefined {
    return this.blocks[Math.floor(record / BLOCK_RECORDS)];
  }

  /** Whether the file's first `records` records are the same as the copy's. */
  matches(file: FileDisk, records = this.loaded): boolean {
    const found = Buffer.allocUnsafe(Math.min(records, BLOCK_RECORDS) * RECORD_BYTES);
    for (let record = 0; record < records; record += BLOCK_RECORDS) {
      file.read(record, found);
      if (!this.blockOf(record)?.subarray(0, found.length).equals(found)) return false;
    }
    return true;
  }
}
