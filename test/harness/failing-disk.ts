// A simulated disk whose writes can be made to fail. It records every write, so that a test can ask
// afterwards what a power cut at any moment might have left on the disk.
//
// This disk promises no more than the `Disk` interface does. A write is safe only when a sync that
// began after the write has ended. After a power cut, each sector of any other write may hold
// either the old data or the new.

import { MemoryDisk, RECORD_BYTES } from "../../emu/disk/disk.js";
import { testSite } from "./sites.js";
import { buildDisk, TestSystem } from "./test-system.js";

const SECTOR_BYTES = 512;

/**
 * How long a sync takes, in simulated milliseconds. The machine keeps running meanwhile, so a test
 * can catch it reporting too early that a change is safe.
 */
const SYNC_TIME = 20;

export class FailingDisk extends MemoryDisk {
  clock;
  /** Returns the error, if any, for a write to a record. A failed write stores only one sector. */
  writeFailure: (record: number) => string | undefined = () => undefined;
  syncFailure: () => string | undefined = () => undefined;
  writes: { record: number; bytes: Uint8Array }[] = [];
  /** One entry after each write and each sync: how many writes were made, and how many are safe. */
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
    const failure = this.writeFailure(record);
    const bytes = failure ? torn(this.records[record], whole, (at) => at === 0) : whole.slice();
    this.records[record] = bytes;
    this.writes.push({ record, bytes });
    this.moments.push({ written: this.writes.length, safe: this.moments[this.now].safe });
    if (failure) throw new Error(failure);
  }

  async sync() {
    const safe = this.writes.length;
    if (this.clock) await new Promise((resolve) => this.clock.after(SYNC_TIME, resolve));
    const failure = this.syncFailure();
    if (failure) throw new Error(failure);
    this.moments.push({ written: this.writes.length, safe });
  }

  /**
   * Returns the disk that a power cut at this moment leaves. For each write that was not yet safe,
   * `fate` returns the bytes that reached the disk, or undefined if the write was lost.
   */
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

/**
 * Returns a partly written record: only the sectors for which `lands` is true get the new bytes.
 */
function torn(old, bytes, lands) {
  const result = old?.slice() ?? new Uint8Array(RECORD_BYTES);
  for (let at = 0; at < RECORD_BYTES; at += SECTOR_BYTES) {
    if (lands(at)) result.set(bytes.subarray(at, at + SECTOR_BYTES), at);
  }
  return result;
}

/** The things that a power cut can do to a write that was not yet safe. */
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
