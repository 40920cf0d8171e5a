// The checksum that shows whether a record on the disk has been damaged.
//
// The checksum is CRC-32, the 32-bit cyclic redundancy check that zip and Ethernet use. Images store
// these values, so the algorithm must never change.

import crc32 from "crc-32";

/** CRC-32 is the remainder of a division by this polynomial, written here with its bits reversed. */
const POLYNOMIAL = 0xedb88320;

/** Returns the CRC-32 of the bytes, as an unsigned number. */
export const checksumOf = (bytes: Uint8Array): number => crc32.buf(bytes) >>> 0;

/**
 * Repairs the bytes if one flipped bit explains why they do not match `checksum`, and returns whether
 * it did so.
 *
 * Flipping a bit changes the checksum in a way that depends only on the bit's distance from the end.
 * The loop works out that effect for each bit, last bit first. Within a record no two bits have the
 * same effect, and no pair of bits has the effect of a single bit. Worse damage is mistaken for one
 * flipped bit about once in 100,000 times.
 */
export function correctOneBit(bytes: Uint8Array, checksum: number): boolean {
  const difference = (checksumOf(bytes) ^ checksum) | 0;
  let effect = 1;
  for (let bit = bytes.length * 8 - 1; bit >= 0; bit--) {
    effect = (effect >>> 1) ^ (effect & 1 ? POLYNOMIAL : 0);
    if (effect !== difference) continue;
    bytes[bit >> 3] = (bytes[bit >> 3] ?? 0) ^ (1 << (bit & 7));
    return true;
  }
  return false;
}
