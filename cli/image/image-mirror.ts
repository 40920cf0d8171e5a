// Keeps the mirror: a copy, in the host's memory, of the first part of an image that is in use.
//
// The mirror has two uses. Comparing the file with the mirror shows whether another program has
// changed the file. If one has, the mirror still has the records that the file has lost.
//
// The mirror is loaded one block of records at a time, from the start of the file. Every loaded
// block holds exactly what this host process last read from or wrote to those records.

import { RECORD_BYTES } from "../../emu/disk/disk.js";
import type { FileDisk } from "./file-disk.js";

export const BLOCK_RECORDS = 64;
export const BLOCK_BYTES = BLOCK_RECORDS * RECORD_BYTES;

/**
 * The most records that the mirror holds, which take 72 MiB. The starter site needs about a hundred
 * records, and a site for a class needs a few thousand.
 */
export const MIRRORED_RECORDS = 16_384;

export class ImageMirror {
  private readonly blocks: Buffer[] = [];

  constructor(private readonly limit: number) {}

  /** How many records have been loaded so far. */
  get loaded(): number {
    return this.blocks.length * BLOCK_RECORDS;
  }

  /**
   * Loads the file's first `records` records, or as many as the limit allows. If a block cannot be
   * read, this stops and returns false. The error is reported later, when the record is needed.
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

  /** Returns the mirror's own bytes for a record, not a copy, or undefined if it is not loaded. */
  record(record: number): Buffer | undefined {
    const start = (record % BLOCK_RECORDS) * RECORD_BYTES;
    return this.blockOf(record)?.subarray(start, start + RECORD_BYTES);
  }

  /** Returns the block that holds a record, or undefined if that block is not loaded. */
  blockOf(record: number): Buffer | undefined {
    return this.blocks[Math.floor(record / BLOCK_RECORDS)];
  }

  /** Returns true if the first `records` records are the same in the file and in the mirror. */
  matches(file: FileDisk, records = this.loaded): boolean {
    const found = Buffer.allocUnsafe(Math.min(records, BLOCK_RECORDS) * RECORD_BYTES);
    for (let record = 0; record < records; record += BLOCK_RECORDS) {
      file.read(record, found);
      if (!this.blockOf(record)?.subarray(0, found.length).equals(found)) return false;
    }
    return true;
  }
}
