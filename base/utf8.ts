// Converts text to and from UTF-8, the encoding of all text in the machine.

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** ASCII text up to this length is copied by a loop, which is faster than calling the encoder. */
const SHORT_TEXT = 64;

export function encodeText(text: string): Uint8Array {
  if (text.length > SHORT_TEXT || !isAscii(text)) return encoder.encode(text);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

export const decodeText = (bytes: Uint8Array): string => decoder.decode(bytes);
/** Checks that a text is all ASCII, as nearly every name is. Each character is then one byte. */
const isAscii = (text: string): boolean => !/[^\0-\x7f]/.test(text);
/** Returns the number of bytes that a text takes in UTF-8. */
export const byteLength = (text: string): number =>
  isAscii(text) ? text.length : encodeText(text).length;
