// Implements the machine's disk as one file on the host, the image. Record N of the disk is stored
// at byte N * RECORD_BYTES of the file. This class takes no lock: see image-lock.ts for that.

import {
  type BigIntStats,
  closeSync,
  fdatasync,
  fstatSync,
  openSync,
  readSync,
  writeSync,
} from "node:fs";
import { promisify } from "node:util";
import { type Disk, RECORD_BYTES } from "../../emu/disk/disk.js";

/**
 * The file mode of a new image, which lets only its owner read and write it. Anyone who can read an
 * image can read every segment in it.
 */
const PRIVATE = 0o600;
const FLAGS = { read: "r", write: "r+", create: "wx+" } as const;

const syncData = promisify(fdatasync);

export class FileDisk implements Disk {
  readonly writable: boolean;
  private readonly descriptor: number;

  constructor(path: string, purpose: keyof typeof FLAGS) {
    this.writable = purpose !== "read";
    this.descriptor = openSync(path, FLAGS[purpose], PRIVATE);
  }

  /** Returns the number of whole records in the file. */
  size(): number {
    return Math.floor(fstatSync(this.descriptor).size / RECORD_BYTES);
  }

  status(): BigIntStats {
    return fstatSync(this.descriptor, { bigint: true });
  }

  /**
   * Fills `into`, starting at `record`. If `into` has room for several records, all of them are
   * read. Anything beyond the end of the file reads as zeros.
   */
  read(record: number, into: Uint8Array): void {
    let done = 0;
    while (done < into.length) {
      const count = readSync(
        this.descriptor,
        into,
        done,
        into.length - done,
        record * RECORD_BYTES + done,
      );
      if (count === 0) break;
      done += count;
    }
    into.fill(0, done);
  }

  /**
   * Writes all of `bytes`. When the host's disk is nearly full, one write may store only some of
   * them. The next write of the loop then throws an error that names the cause.
   */
  write(record: number, bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length; ) {
      done += writeSync(
        this.descriptor,
        bytes,
        done,
        bytes.length - done,
        record * RECORD_BYTES + done,
      );
    }
  }

  sync(): Promise<void> {
    return syncData(this.descriptor);
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
