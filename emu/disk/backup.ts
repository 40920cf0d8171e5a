// Copies a pack, exactly as one commit left it, to another disk.
//
// The copy gets the label and every record that is in use, each at its original record number. Free
// records are skipped, so deleted data never reaches the copy.

import { type Disk, RECORD_BYTES } from "./disk.js";
import { encodeLabel, LABEL_RECORDS, UnusableDisk } from "./label.js";
import type { Pack } from "./pack.js";

/**
 * Copies `pack` to the disk `to`, and calls `onRecord` after each record. The pack must be open for
 * reading only, and must not have been changed since it was opened.
 */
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
