// Cuts a run of bytes into packets in several ways, as a network might.

/** Returns the ways to cut the bytes: one byte to a packet, and two packets split at each place. */
export function splits(bytes: Uint8Array): Uint8Array[][] {
  const inTwo = [...bytes.keys()].map((at) => [bytes.subarray(0, at), bytes.subarray(at)]);
  return [[...bytes].map((byte) => Uint8Array.of(byte)), ...inTwo];
}
