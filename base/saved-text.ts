// Turns the bytes of a text file into text, whichever editor saved the file. `image put` and every
// language use this module, and no other module guesses an encoding.
//
// The result is Unicode text whose lines end in LF (line feed). Two things that belong to the file
// and not to the text are removed: the byte-order mark, a few bytes at the start that name the
// encoding, and padding, the control-Z or NUL (zero) bytes that old systems add at the end.

import { encodeText } from "./utf8.js";
import { finish, type Work } from "./work.js";

export interface SavedText {
  readonly text: string;
  /** The name of the encoding that was assumed, such as `UTF-16LE`, for showing to the user. */
  readonly encoding: string;
}

/** The ways to store Unicode as bytes. LE puts a number's low byte first, and BE its high byte. */
export type UnicodeForm = "UTF-8" | "UTF-16LE" | "UTF-16BE" | "UTF-32LE" | "UTF-32BE";

/** The characters of Windows-1252 for bytes 0x80 to 0x9f. Its other bytes match Unicode. */
const WINDOWS_EXTRAS = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const WINDOWS_CODES = Uint16Array.from({ length: 256 }, (_, byte) =>
  (WINDOWS_EXTRAS[byte - 0x80] ?? String.fromCharCode(byte)).charCodeAt(0),
);

/**
 * Matches the control codes that no editor writes. A file is not text if more than one in every
 * `CHARACTERS_PER_ODD_CONTROL` of its characters is such a code.
 */
const ODD_CONTROL = /(?![\b\s\cG\cZ\x85])\p{Cc}/gu;
const CHARACTERS_PER_ODD_CONTROL = 16;

/** The control-Z byte, which marks the end of a file on the old systems DOS and CP/M. */
const END_OF_FILE = 0x1a;
/** CP/M and the XMODEM transfer protocol pad a file to a multiple of this many bytes. */
const RECORD_BYTES = 128;

/** A source is read in pieces of about this length, and other processes can run between pieces. */
const PIECE_LENGTH = 8192;
const TEXT_PIECE = new RegExp(`.{1,${PIECE_LENGTH}}\\r{0,3}\\n?`, "gs");
const MATCHES_PER_TURN = 256;

/**
 * The byte-order mark of each form. The mark of UTF-32LE begins with the mark of UTF-16LE, so
 * UTF-32LE must be tried first.
 */
const BYTE_ORDER_MARKS: readonly (readonly [form: UnicodeForm, mark: readonly number[]])[] = [
  ["UTF-32LE", [0xff, 0xfe, 0, 0]],
  ["UTF-32BE", [0, 0, 0xfe, 0xff]],
  ["UTF-16LE", [0xff, 0xfe]],
  ["UTF-16BE", [0xfe, 0xff]],
  ["UTF-8", [0xef, 0xbb, 0xbf]],
];

const lenientUtf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** Decodes the bytes, or returns undefined if they are not valid in the named encoding. */
function decodeStrictly(label: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(label, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Decodes UTF-32, which `TextDecoder` does not support. Returns undefined for invalid bytes. */
function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string | undefined {
  if (bytes.length % 4 !== 0) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let offset = 0; offset < bytes.length; offset += 4) {
    const code = view.getUint32(offset, littleEndian);
    if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) return undefined;
    text += String.fromCodePoint(code);
  }
  return text;
}

/** Returns the offset at which the padding at the end of a file begins. */
function paddingStart(bytes: Uint8Array): number {
  return bytes.findLastIndex((byte) => byte !== 0 && byte !== END_OF_FILE) + 1;
}

/**
 * Returns the bytes without their padding. The length is rounded up to a multiple of `width`,
 * because the last character of UTF-16 or UTF-32 text may itself end in zero bytes.
 */
const unpadded = (bytes: Uint8Array, width: number): Uint8Array =>
  bytes.subarray(0, Math.ceil(paddingStart(bytes) / width) * width);

/** Decodes the bytes before the padding. Returns undefined if they are not valid in this form. */
export function decodeUnicode(bytes: Uint8Array, form: UnicodeForm): string | undefined {
  if (form === "UTF-8") return decodeStrictly("utf-8", unpadded(bytes, 1));
  if (form.startsWith("UTF-32")) return decodeUtf32(unpadded(bytes, 4), form === "UTF-32LE");
  const units = unpadded(bytes, 2);
  return decodeStrictly(
    "utf-16le",
    form === "UTF-16LE" ? units : units.map((_, at) => units[at ^ 1] ?? 0),
  );
}

/** Returns the form that the file's byte-order mark declares, or undefined if it has no mark. */
export const markedForm = (bytes: Uint8Array): UnicodeForm | undefined =>
  BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];

/**
 * Guesses the form of a file that has no byte-order mark. In UTF-16, one byte of each ASCII
 * character is zero, and those zeros are either all at odd offsets or all at even ones. A file
 * without that pattern is taken to be UTF-8.
 */
export function unmarkedForm(bytes: Uint8Array): UnicodeForm {
  const units = unpadded(bytes, 2);
  let oddOverEven = 0;
  for (let at = units.indexOf(0); at >= 0 && at < units.length; at++) {
    if (units[at] === 0) oddOverEven += at % 2 === 1 ? 1 : -1;
  }
  if (Math.abs(oddOverEven) < Math.max(2, units.length / 8)) return "UTF-8";
  return oddOverEven > 0 ? "UTF-16LE" : "UTF-16BE";
}

/**
 * Decodes one line of a file that is not valid UTF-8. If most of the line's non-ASCII characters
 * are valid UTF-8, they are kept, and only the invalid bytes are read as Windows-1252. Otherwise
 * the whole line is read as Windows-1252.
 *
 * @param utf8 The line read as UTF-8, with U+FFFD in place of invalid bytes.
 * @param windows The line read as Windows-1252, which has one character for each byte.
 */
function decodeMixedLine(utf8: string, windows: string, bytes: () => Uint8Array): string {
  const bad = utf8.split("\ufffd").length - 1;
  if (bad === 0) return utf8;
  const good = utf8.replace(/[\0-\x7f\ufffd]/g, "").length;
  if (good <= bad) return windows.replace(/^ï»¿/, "");
  const line = bytes();
  let [text, at] = ["", 0];
  for (const [index, piece] of utf8.split(/\ufffd+/).entries()) {
    const wanted = encodeText(piece);
    const isHere = (): boolean => wanted.every((byte, offset) => line[at + offset] === byte);
    if (index > 0) {
      do text += windows.charAt(at++);
      while (at < line.length && (piece === "" || !isHere()));
    }
    text += piece;
    at += wanted.length;
  }
  return text;
}

/**
 * Decodes each line separately, as UTF-8 or as Windows-1252. One file can contain both, if it was
 * changed in two different editors.
 */
function utf8OrWindows(bytes: Uint8Array): string {
  const linesOf = (text: string): string[] => text.split(/(?<=[\r\n])(?![\r\n])/);
  const codes = new Uint16Array(bytes).map((byte) => WINDOWS_CODES[byte] ?? byte);
  const utf8 = linesOf(lenientUtf8.decode(bytes));
  let end = 0;
  return linesOf(new TextDecoder("utf-16le").decode(codes))
    .map((windows, index) => {
      end += windows.length;
      return decodeMixedLine(utf8[index] ?? "", windows, () =>
        bytes.subarray(end - windows.length, end),
      );
    })
    .join("");
}

/** Checks that decoded bytes look like text: they have no NUL, and few unusual control codes. */
export const isText = (text: string): boolean =>
  !text.includes("\0") &&
  (text.match(ODD_CONTROL)?.length ?? 0) * CHARACTERS_PER_ODD_CONTROL <= text.length;

/**
 * Removes the leftover text from the end of a CP/M file. CP/M ends the text with control-Z, and
 * leaves old data in the rest of the last 128 bytes. If the text after the control-Z ends with a
 * line end, it is kept, because it is probably a second file that was joined to the first.
 */
function withoutLeftovers(bytes: Uint8Array): Uint8Array {
  const end = bytes.indexOf(END_OF_FILE, -RECORD_BYTES);
  if (end < 1 || bytes.length % RECORD_BYTES !== 0 || bytes[end - 1] !== 0x0a) return bytes;
  const rest = lenientUtf8.decode(bytes.subarray(end, paddingStart(bytes)));
  return isText(rest) && !/[\r\n]$/.test(rest) ? bytes.subarray(0, end) : bytes;
}

/** Guesses the encoding and decodes the bytes. Returns undefined for invalid UTF-16 or UTF-32. */
function* decode(bytes: Uint8Array): Work<SavedText | undefined> {
  const form = markedForm(bytes) ?? unmarkedForm(bytes);
  const body = form === "UTF-8" ? withoutLeftovers(bytes) : bytes;
  const whole = decodeUnicode(body, form);
  if (whole !== undefined) return { text: whole, encoding: form };
  if (form !== "UTF-8") return undefined;
  let text = "";
  for (let rest = unpadded(body, 1); rest.length > 0; yield) {
    const piece = rest.subarray(0, PIECE_LENGTH);
    const end = piece.findLastIndex((byte) => byte === 0x0a || byte === 0x0d) + 1 || piece.length;
    text += utf8OrWindows(piece.subarray(0, end));
    rest = rest.subarray(end);
  }
  return { text, encoding: "Windows-1252" };
}

/** Does the work of `plainLines`, and yields the processor after each piece of the text. */
function* plainLinesInTurns(text: string): Work<string> {
  // Unicode has three line ends of its own: U+0085, U+2028 and U+2029. They count as line ends only
  // if the text has no CR or LF, and at least one of them is outside the first quoted string.
  const hasOwnEnds = !/[\r\n]/.test(text) && /[\x85\u2028\u2029]/.test(text.replace(/"[^"]*"/, ""));
  let [plain, last] = ["", "\n"];
  for (const [piece] of text.matchAll(TEXT_PIECE)) {
    const ended = piece.replace(hasOwnEnds ? /[\x85\u2028\u2029]/g : /\r{1,3}\n|\r/g, "\n");
    const unmarked = (last + ended).replace(/\n[\ufeff\cZ\0]+/g, "\n");
    plain += unmarked.slice(1);
    last = unmarked.slice(-1);
    yield;
  }
  return plain;
}

/**
 * Changes every line end to LF. Also removes byte-order marks and padding from the start of each
 * line, where they are left when files are joined together.
 */
export const plainLines = (text: string): string => finish(plainLinesInTurns(text));

/**
 * Checks that any NUL bytes at the end of a file are really padding. Binary data often ends in
 * zeros too, so NULs count as padding only if the text contains words and stops where a file might:
 * at a line end, at a control-Z, or with the file at a multiple of 128 bytes.
 */
function endsAsText(bytes: Uint8Array, { text, encoding }: SavedText): boolean {
  const padding = bytes.subarray(paddingStart(bytes));
  if (!padding.includes(0) || markedForm(bytes) !== undefined) return true;
  if (encoding.startsWith("UTF-16") && padding.length === 1) return true;
  const isEnd =
    /[\r\n]$/.test(text) || padding[0] === END_OF_FILE || bytes.length % RECORD_BYTES === 0;
  return isEnd && /[\p{L}\d]{2}/u.test(text) && (encoding !== "Windows-1252" || /\w \w/.test(text));
}

/** Returns the text in a file, or undefined if the file's bytes are not text. */
export function decodeSavedText(bytes: Uint8Array): SavedText | undefined {
  const saved = finish(decode(bytes));
  if (saved === undefined || !isText(saved.text) || !endsAsText(bytes, saved)) return undefined;
  return { ...saved, text: plainLines(saved.text) };
}

/**
 * Returns the text of a source that is about to be compiled. Unlike `decodeSavedText`, this
 * function accepts any bytes, so that the language can report the place of anything that is not
 * text.
 */
export function* decodeSource(bytes: Uint8Array): Work<string> {
  return yield* plainLinesInTurns((yield* decode(bytes))?.text ?? lenientUtf8.decode(bytes));
}

/**
 * Returns a function that replaces Unicode's own line ends, and control-Z, with LF. A language
 * needs this for a source that mixes those line ends with ordinary ones. `kept` matches the
 * language's strings and comments, which are left unchanged.
 */
export function lineBreaker(kept: RegExp): (source: string) => Work<string> {
  const pattern = new RegExp(`(${kept.source})|[\\x85\\u2028\\u2029\\cZ]+`, `g${kept.flags}`);
  return function* (source) {
    if (!/[\x85\u2028\u2029\cZ]/.test(source)) return source;
    let [text, copied, count] = ["", 0, 0];
    for (const { 0: found, 1: userText, index } of source.matchAll(pattern)) {
      text += source.slice(copied, index) + (userText ?? "\n");
      copied = index + found.length;
      if (++count % MATCHES_PER_TURN === 0) yield;
    }
    return yield* plainLinesInTurns(text + source.slice(copied));
  };
}
