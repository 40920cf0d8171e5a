// Helpers that damage an image's label, and that repair an image.

import { expect } from "vitest";
import { checksumOf } from "../../emu/disk/checksum.js";
import { MemoryDisk, RECORD_BYTES } from "../../emu/disk/disk.js";
import { repairVolume } from "../../images/repair.js";
import { Volume } from "../../images/volume.js";
import { SimulatedClock } from "../harness/simulated-host.js";
import { problemsOn, snapshot } from "../harness/test-system.js";

/** Changes one number in both labels, and corrects their checksum. */
export function relabel(disk, byte, value) {
  const label = Buffer.from(disk.records[0]);
  label.writeUInt32BE(value, byte);
  label.writeUInt32BE(checksumOf(label.subarray(0, RECORD_BYTES - 4)), RECORD_BYTES - 4);
  for (const record of [0, 1]) disk.write(record, Uint8Array.from(label));
}

/** Repairs a disk into a copy, and checks that the copy has no problems. */
export async function repaired(disk) {
  const [copy, clock] = [new MemoryDisk(), new SimulatedClock()];
  const damaged = await Volume.open(snapshot(disk), clock, 64);
  const losses = await clock.finish(repairVolume(damaged, copy, clock));
  expect(await problemsOn(copy)).toEqual([]);
  return { copy, losses };
}
