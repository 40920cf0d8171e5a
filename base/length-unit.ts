// Chooses the unit that a refusal names when a text is too long.
//
// Limits on text count UTF-8 bytes. In ASCII text each character is one byte, so a refusal can say
// "characters", and scripts may match that word. For any other text only "bytes" is true.

import { byteLength } from "./utf8.js";

/** Returns "characters" if the text is all ASCII, and "bytes" if it is not. */
export function lengthUnit(text: string | Uint8Array): "characters" | "bytes" {
  const isAscii =
    typeof text === "string" ? byteLength(text) === text.length : text.every((byte) => byte < 0x80);
  return isAscii ? "characters" : "bytes";
}
