// CRC-32, as in zip and Ethernet: reflected, polynomial EDB88320, inverted before and after.

const shifted = (remainder: number): number => (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);

const BYTE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = shifted(remainder);
  return remainder;
});

const step = (remainder: number): number => (remainder >>> 8) ^ (BYTE[remainder & 0xff] ?? 0);

/** What a byte does to the remainder when one, two or three more follow it. */
const SECOND = BYTE.map(step);
const THIRD = SECOND.map(step);
const FOURTH = THIRD.map(step);

/** It takes four bytes at a time, since every page fault waits for it. */
export function checksumOf(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let remainder = -1;
  let index = 0;
  for (; index + 4 <= bytes.length; index += 4) {
    const mixed = remainder ^ view.getInt32(index, true);
    remainder =
      (FOURTH[mixed & 0xff] ?? 0) ^
      (THIRD[(mixed >>> 8) & 0xff] ?? 0) ^
      (SECOND[(mixed >>> 16) & 0xff] ?? 0) ^
      (BYTE[mixed >>> 24] ?? 0);
  }
  for (; index < bytes.length; index++) remainder = step(remainder ^ (bytes[index] ?? 0));
  return ~remainder >>> 0;
}

/**
 * If one flipped bit explains why these bytes lack their checksum, flips it back. In a record, no two
 * bits have the same effect on the sum, and no two together have that of one. Worse damage passes
 * for a single bit about once in 100,000 times.
 */
export function correctOneBit(bytes: Uint8Array, checksum: number): boolean {
  const difference = (checksumOf(bytes) ^ checksum) | 0;
  let effect = 1;
  for (let bit = bytes.length * 8 - 1; bit >= 0; bit--) {
    effect = shifted(effect);
    if (effect !== difference) continue;
    bytes[bit >> 3] = (bytes[bit >> 3] ?? 0) ^ (1 << (bit & 7));
    return true;
  }
  return false;
}
