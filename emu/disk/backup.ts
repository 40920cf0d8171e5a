// Copying a pack as it stood at one commit: its label and the records in use, each to its own place.
//
// Free records are left out, so nothing that was deleted goes into the copy.

import { type Disk, RECORD_BYTES } from "./disk.js";
import { encodeLabel, LABEL_RECORDS, UnusableDisk } from "./label.js";
import type { Pack } from "./pack.js";

/** `pack` is open only for reading, and has not been changed since. */
export async function copyPack(pack: Pack, to: Disk, onRecord: () => void): Promise<void> {
  if (pack.freeMapDamaged)
    throw new UnusableDisk("damaged", "its map of free records cannot be read");
  const freeMapRecords = new Set(pack.freeMapFile.recordsHeld());
  const bytes = new Uint8Array(RECORD_BYTES);
  for (let record = LABEL_RECORDS; record < pack.label.records; record++) {
    if (!pack.records.freeMap.isListed(record) && !freeMapRecords.has(record)) continue;
    pack.disk.read(record, bytes);
    to.write(record, bytes);
    onRecord();
  }
  for (let record = 0; record < LABEL_RECORDS; record++) to.write(record, encodeLabel(pack.label));
  await to.sync();
}
