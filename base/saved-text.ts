// Reads the bytes of a text file as people's editors save them, for `image put` and for every
// language. This is the one place that guesses at an encoding. The result is Unicode, its lines end
// in LF, and the marks that belong to the file and not to the text are gone.

import { encodeText } from "./utf8.js";
import { finish, type Work } from "./work.js";

export interface SavedText {
  readonly text: string;
  /** As `UTF-16LE`, to tell the user what was assumed. */
  readonly encoding: string;
}

export type UnicodeForm = "UTF-8" | "UTF-16LE" | "UTF-16BE" | "UTF-32LE" | "UTF-32BE";

/** What Windows-1252 has at 0x80 to 0x9f, where Latin-1 has control codes. */
const WINDOWS_EXTRAS = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const WINDOWS_CODES = Uint16Array.from({ length: 256 }, (_, byte) =>
  (WINDOWS_EXTRAS[byte - 0x80] ?? String.fromCharCode(byte)).charCodeAt(0),
);

/** Control codes that no editor writes. One in this many characters marks a file as not text. */
const ODD_CONTROL = /(?![\b\s\cG\cZ\x85])\p{Cc}/gu;
const CHARACTERS_PER_ODD_CONTROL = 16;

/** Control-Z, with which DOS and CP/M end a file. */
const END_OF_FILE = 0x1a;
/** CP/M and XMODEM fill a file up to a multiple of this many bytes. */
const RECORD_BYTES = 128;

/** A source is read in pieces, between which other users get the processor. */
const PIECE_LENGTH = 8192;
const TEXT_PIECE = new RegExp(`.{1,${PIECE_LENGTH}}\\r{0,3}\\n?`, "gs");
const MATCHES_PER_TURN = 256;

/** The mark of UTF-32LE begins with that of UTF-16LE, and so must be tried first. */
const BYTE_ORDER_MARKS: readonly (readonly [form: UnicodeForm, mark: readonly number[]])[] = [
  ["UTF-32LE", [0xff, 0xfe, 0, 0]],
  ["UTF-32BE", [0, 0, 0xfe, 0xff]],
  ["UTF-16LE", [0xff, 0xfe]],
  ["UTF-16BE", [0xfe, 0xff]],
  ["UTF-8", [0xef, 0xbb, 0xbf]],
];

const lenientUtf8 = new TextDecoder("utf-8", { ignoreBOM: true });

function strictly(label: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(label, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function utf32(bytes: Uint8Array, littleEndian: boolean): string | undefined {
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

/** Where the run of control-Z and NUL bytes at the end of a file begins. */
function paddingStart(bytes: Uint8Array): number {
  return bytes.findLastIndex((byte) => byte !== 0 && byte !== END_OF_FILE) + 1;
}

/** The bytes without their padding. The last character keeps all of its `width` bytes. */
const unpadded = (bytes: Uint8Array, width: number): Uint8Array =>
  bytes.subarray(0, Math.ceil(paddingStart(bytes) / width) * width);

/** Decodes all but the padding. Gives undefined if the bytes are not in that form. */
export function decodeUnicode(bytes: Uint8Array, form: UnicodeForm): string | undefined {
  if (form === "UTF-8") return strictly("utf-8", unpadded(bytes, 1));
  if (form.startsWith("UTF-32")) return utf32(unpadded(bytes, 4), form === "UTF-32LE");
  const units = unpadded(bytes, 2);
  return strictly(
    "utf-16le",
    form === "UTF-16LE" ? units : units.map((_, at) => units[at ^ 1] ?? 0),
  );
}

/** The form that a byte-order mark at the start declares. */
export const markedForm = (bytes: Uint8Array): UnicodeForm | undefined =>
  BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];

/** UTF-16 with no mark shows itself by the zero half of each ASCII character, always on one side. */
export function unmarkedForm(bytes: Uint8Array): UnicodeForm {
  const units = unpadded(bytes, 2);
  let oddOverEven = 0;
  for (let at = units.indexOf(0); at >= 0 && at < units.length; at++) {
    if (units[at] === 0) oddOverEven += at % 2 === 1 ? 1 : -1;
  }
  if (Math.abs(oddOverEven) < Math.max(2, units.length / 8)) return "UTF-8";
  return oddOverEven > 0 ? "UTF-16LE" : "UTF-16BE";
}

/** A line that is mostly good UTF-8 keeps those characters, and only its stray bytes are guessed. */
function mixedLine(utf8: string, windows: string, bytes: () => Uint8Array): string {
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

/** Each line is judged alone, since two editors may have had the file in turn. */
function utf8OrWindows(bytes: Uint8Array): string {
  const linesOf = (text: string): string[] => text.split(/(?<=[\r\n])(?![\r\n])/);
  const codes = new Uint16Array(bytes).map((byte) => WINDOWS_CODES[byte] ?? byte);
  const utf8 = linesOf(lenientUtf8.decode(bytes));
  let end = 0;
  return linesOf(new TextDecoder("utf-16le").decode(codes))
    .map((windows, index) => {
      end += windows.length;
      return mixedLine(utf8[index] ?? "", windows, () => bytes.subarray(end - windows.length, end));
    })
    .join("");
}

export const isText = (text: string): boolean =>
  !text.includes("\0") &&
  (text.match(ODD_CONTROL)?.length ?? 0) * CHARACTERS_PER_ODD_CONTROL <= text.length;

/**
 * CP/M ends the text with control-Z, and leaves old text in the rest of the last record. If what
 * follows the control-Z ends as a file does, it is a second file that was joined on, and is kept.
 */
function withoutLeftovers(bytes: Uint8Array): Uint8Array {
  const end = bytes.indexOf(END_OF_FILE, -RECORD_BYTES);
  if (end < 1 || bytes.length % RECORD_BYTES !== 0 || bytes[end - 1] !== 0x0a) return bytes;
  const rest = lenientUtf8.decode(bytes.subarray(end, paddingStart(bytes)));
  return isText(rest) && !/[\r\n]$/.test(rest) ? bytes.subarray(0, end) : bytes;
}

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

function* plainLinesInTurns(text: string): Work<string> {
  // Unicode's own line ends count only in a file that has no others, and not in a lone string.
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

/** Ends every line with LF, and drops the marks that are left where files were joined. */
export const plainLines = (text: string): string => finish(plainLinesInTurns(text));

/** Data often ends in zeros too, so NULs are padding only after words, and where a file would end. */
function endsAsText(bytes: Uint8Array, { text, encoding }: SavedText): boolean {
  const padding = bytes.subarray(paddingStart(bytes));
  if (!padding.includes(0) || markedForm(bytes) !== undefined) return true;
  if (encoding.startsWith("UTF-16") && padding.length === 1) return true;
  const isEnd =
    /[\r\n]$/.test(text) || padding[0] === END_OF_FILE || bytes.length % RECORD_BYTES === 0;
  return isEnd && /[\p{L}\d]{2}/u.test(text) && (encoding !== "Windows-1252" || /\w \w/.test(text));
}

/** The text in a file, or undefined if its bytes are not text. */
export function decodeSavedText(bytes: Uint8Array): SavedText | undefined {
  const saved = finish(decode(bytes));
  if (saved === undefined || !isText(saved.text) || !endsAsText(bytes, saved)) return undefined;
  return { ...saved, text: plainLines(saved.text) };
}

/** The same for bytes that were given to a language, which reports whatever is not text in them. */
export function* decodeSource(bytes: Uint8Array): Work<string> {
  return yield* plainLinesInTurns((yield* decode(bytes))?.text ?? lenientUtf8.decode(bytes));
}

/**
 * Makes a function that turns Unicode's own line ends, and a control-Z, into LF in a file of mixed
 * line ends. `kept` matches the language's strings and comments, which stay as they are.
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
