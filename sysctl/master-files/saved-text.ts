// Reads the bytes of a text file as people's editors save them. This is the one place that guesses
// at an encoding: from here on, text is Unicode and its lines end in LF.

export interface SavedText {
  readonly text: string;
  /** As `UTF-16LE`, to tell the user what was assumed. */
  readonly encoding: string;
}

/** Gives undefined for bytes that are not in its encoding. */
type Reader = (bytes: Uint8Array) => SavedText | undefined;

/** What Windows-1252 has at 0x80 to 0x9f, where Latin-1 has control codes. */
const WINDOWS_EXTRAS = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** Control codes that no editor writes. One in this many characters marks a file as not text. */
const ODD_CONTROL = /(?![\b\s\cG\cZ])\p{Cc}/gu;
const CHARACTERS_PER_ODD_CONTROL = 16;

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

const lenientUtf8 = new TextDecoder("utf-8", { ignoreBOM: true });

function strictly(label: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(label, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

const windows1252 = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => WINDOWS_EXTRAS[byte - 0x80] ?? String.fromCharCode(byte)).join("");

/** Each line is judged alone, since two editors may have had the file in turn. */
const eightBit: Reader = (bytes) => {
  const whole = strictly("utf-8", bytes);
  if (whole !== undefined) return { text: whole, encoding: "UTF-8" };
  let text = "";
  for (let start = 0, end = 1; end <= bytes.length; end++) {
    const last = bytes[end - 1];
    if (end < bytes.length && last !== LINE_FEED && last !== CARRIAGE_RETURN) continue;
    const line = bytes.subarray(start, end);
    const decoded = lenientUtf8.decode(line);
    text += decoded.includes("\ufffd") ? windows1252(line) : decoded;
    start = end;
  }
  return { text, encoding: "Windows-1252" };
};

const utf16 =
  (order: "LE" | "BE"): Reader =>
  (bytes) => {
    const littleEndian = order === "LE" ? bytes : bytes.map((_, index) => bytes[index ^ 1] ?? 0);
    const text = strictly("utf-16le", littleEndian);
    return text === undefined ? undefined : { text, encoding: `UTF-16${order}` };
  };

const utf32 =
  (order: "LE" | "BE"): Reader =>
  (bytes) => {
    if (bytes.length % 4 !== 0) return undefined;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let text = "";
    for (let offset = 0; offset < bytes.length; offset += 4) {
      const code = view.getUint32(offset, order === "LE");
      if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) return undefined;
      text += String.fromCodePoint(code);
    }
    return { text, encoding: `UTF-32${order}` };
  };

/** The mark of UTF-32LE begins with that of UTF-16LE, and so must be tried first. */
const BYTE_ORDER_MARKS: readonly (readonly [mark: readonly number[], reader: Reader])[] = [
  [[0xff, 0xfe, 0, 0], utf32("LE")],
  [[0, 0, 0xfe, 0xff], utf32("BE")],
  [[0xff, 0xfe], utf16("LE")],
  [[0xfe, 0xff], utf16("BE")],
  [[0xef, 0xbb, 0xbf], eightBit],
];

/** UTF-16 shows itself by the zero half of each ASCII character, always on the same side. */
function unmarkedReader(bytes: Uint8Array): Reader {
  if (!bytes.includes(0)) return eightBit;
  const zerosAt = (side: number): number =>
    bytes.filter((byte, index) => byte === 0 && index % 2 === side).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  const lopsided = Math.abs(even - odd) >= bytes.length / 8;
  return lopsided ? utf16(odd > even ? "LE" : "BE") : eightBit;
}

const isText = (text: string): boolean =>
  !text.includes("\0") &&
  (text.match(ODD_CONTROL)?.length ?? 0) * CHARACTERS_PER_ODD_CONTROL <= text.length;

/** The text in `bytes`, without any byte-order mark, or undefined if they are not text. */
export function decodeSavedText(bytes: Uint8Array): SavedText | undefined {
  const [mark, reader] = BYTE_ORDER_MARKS.find(([mark]) =>
    mark.every((byte, index) => bytes[index] === byte),
  ) ?? [[], unmarkedReader(bytes)];
  const saved = reader(bytes.subarray(mark.length));
  if (saved === undefined || !isText(saved.text)) return undefined;
  return { ...saved, text: saved.text.replace(/\r\n?/g, "\n") };
}
