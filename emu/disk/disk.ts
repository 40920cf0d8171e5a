// The disk, as the host gives it to the machine: numbered records, and a way to make them last.
//
// A write may be lost, torn or reordered until a later `sync` has finished. Nothing above this
// interface assumes more than that.

/** 1,024 words of 36 bits. */
export const RECORD_BYTES = 4608;

export interface Disk {
  /** A disk that is not writable is never written or synced. */
  readonly writable: boolean;
  /** How many whole records it holds. */
  size(): number;
  /** Fills `into`. What lies past the end of the disk reads as zeros. */
  read(record: number, into: Uint8Array): void;
  /** Writes the whole record, lengthening the disk if need be, or throws. */
  write(record: number, bytes: Uint8Array): void;
  sync(): Promise<void>;
  /** Only a disk that other programs can delete or overwrite has this. */
  readonly rescue?: Rescue;
}

/** The way to carry on when another program has deleted or overwritten the disk. */
export interface Rescue {
  /** Checks the disk. While the answer is true, every write to the disk throws. */
  isNeeded(): boolean;
  /** Copies the records that survive to a new place. The disk then reads and writes there. */
  perform(): Promise<void>;
}

/** A disk in the host's memory, which lasts as long as the object does. */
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
