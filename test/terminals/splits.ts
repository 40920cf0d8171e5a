// Every way that the tests cut a run of bytes into packets.

/** Whole, byte by byte, and in two at each place. */
export function splits(bytes: Uint8Array): Uint8Array[][] {
  const inTwo = [...bytes.keys()].map((at) => [bytes.subarray(0, at), bytes.subarray(at)]);
  return [[...bytes].map((byte) => Uint8Array.of(byte)), ...inTwo];
}
