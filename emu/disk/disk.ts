// The disk that the host provides to the machine: a row of numbered records of equal size.
//
// A write is safe only after a later `sync` has finished. Until then, a crash may lose the write,
// leave it half done, or apply it out of order. No code that uses a `Disk` assumes more than this.

/** The size of a record in bytes. A record holds 1,024 words of 36 bits. */
export const RECORD_BYTES = 4608;

export interface Disk {
  /** Whether the disk may be changed. If not, the machine never calls `write` or `sync`. */
  readonly writable: boolean;
  /** Returns the number of complete records on the disk. */
  size(): number;
  /** Reads a record into `into`. Any part that is past the end of the disk reads as zeros. */
  read(record: number, into: Uint8Array): void;
  /** Writes a whole record, and extends the disk if necessary. Throws if the write fails. */
  write(record: number, bytes: Uint8Array): void;
  /** Resolves when all earlier writes would survive a crash. */
  sync(): Promise<void>;
  /** The means of recovery, present only if other programs can delete or overwrite the disk. */
  readonly rescue?: Rescue;
}

/** Lets the system continue after another program has deleted or overwritten the disk. */
export interface Rescue {
  /** Returns whether the disk needs rescuing. While it does, every write to the disk throws. */
  isNeeded(): boolean;
  /** Copies the surviving records to a new place, where the disk reads and writes from then on. */
  perform(): Promise<void>;
}

/** A disk that is kept in the host's memory, and is lost when the object is discarded. */
export class MemoryDisk implements Disk {
  readonly writable = true;

  constructor(readonly records: (Uint8Array | undefined)[] = []) {}

  size(): number {
    return this.records.length;
  }

  read(record: number, into: Uint8Array): void {
    into.set(this.records[record] ?? new Uint8Array(RECORD_BYTES));
  }

  write(record: number, bytes: Uint8Array): void {
    this.records[record] = bytes.slice();
  }

  sync(): Promise<void> {
    return Promise.resolve();
  }
}
