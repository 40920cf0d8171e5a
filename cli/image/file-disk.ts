// A disk that is one file of the host's.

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

/** Whoever can read an image can read every segment in it, so a new one is its owner's alone. */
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

  size(): number {
    return Math.floor(fstatSync(this.descriptor).size / RECORD_BYTES);
  }

  status(): BigIntStats {
    return fstatSync(this.descriptor, { bigint: true });
  }

  /** `into` may have room for several records, which are then all read. */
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

  /** A disk that is nearly full may take part of a write. The next attempt then gives the cause. */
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
