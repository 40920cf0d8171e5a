// A disk that can be full or faulty, and that can say afterwards what a power cut might have left.
//
// It promises no more than `Disk` does: a sync covers only the writes made before it began, and
// only once it has ended. Of any other write, each sector may or may not have reached the platter.

import { MemoryDisk, RECORD_BYTES } from "../../emu/disk/disk.js";
import { testSite } from "./sites.js";
import { buildDisk, TestSystem } from "./test-system.js";

const SECTOR_BYTES = 512;

/** In milliseconds: long enough for the machine to run on, and to say too soon that all is safe. */
const SYNC_TIME = 20;

export class FailingDisk extends MemoryDisk {
  clock;
  /** Gives the error, if any, for a write to this record. Such a write stops after one sector. */
  writeFault: (record: number) => string | undefined = () => undefined;
  syncFault: () => string | undefined = () => undefined;
  writes: { record: number; bytes: Uint8Array }[] = [];
  /** After each write and each sync: how many writes had been made, and how many were safe. */
  moments = [{ written: 0, safe: 0 }];
  original;

  constructor(records) {
    super([...records]);
    this.original = records;
  }

  /** The index of the latest moment. */
  get now() {
    return this.moments.length - 1;
  }

  write(record, whole) {
    const fault = this.writeFault(record);
    const bytes = fault ? torn(this.records[record], whole, (at) => at === 0) : whole.slice();
    this.records[record] = bytes;
    this.writes.push({ record, bytes });
    this.moments.push({ written: this.writes.length, safe: this.moments[this.now].safe });
    if (fault) throw new Error(fault);
  }

  async sync() {
    const safe = this.writes.length;
    if (this.clock) await new Promise((resolve) => this.clock.after(SYNC_TIME, resolve));
    const fault = this.syncFault();
    if (fault) throw new Error(fault);
    this.moments.push({ written: this.writes.length, safe });
  }

  /** What is left by a cut at a moment. `fate` gives each unsynced write as it landed, if it did. */
  cutAt(moment, fate = FATES.lost, random?) {
    const { written, safe } = this.moments[moment];
    const records = [...this.original];
    for (const { record, bytes } of this.writes.slice(0, safe)) records[record] = bytes;
    for (const { record, bytes } of this.writes.slice(safe, written)) {
      const landed = fate(records[record], bytes, random);
      if (landed) records[record] = landed;
    }
    return new MemoryDisk(records);
  }
}

function torn(old, bytes, lands) {
  const result = old?.slice() ?? new Uint8Array(RECORD_BYTES);
  for (let at = 0; at < RECORD_BYTES; at += SECTOR_BYTES) {
    if (lands(at)) result.set(bytes.subarray(at, at + SECTOR_BYTES), at);
  }
  return result;
}

export const FATES = {
  lost: () => undefined,
  kept: (_, bytes) => bytes,
  torn: (old, bytes, random) => torn(old, bytes, () => random.chance(0.5)),
  reordered: (_, bytes, random) => (random.chance(0.5) ? bytes : undefined),
};

export async function bootOnFailingDisk(site = testSite(), coreKwords?) {
  const disk = new FailingDisk((await buildDisk(site)).records);
  const system = await TestSystem.boot(disk, coreKwords);
  system.disk.clock = system.clock;
  return system;
}
