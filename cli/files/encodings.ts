// Implements `image put --encoding`, which reads a file in the encoding that the user names.
//
// A code page is an encoding from before Unicode, such as windows-1251. The code pages come from
// the iconv-lite package, because Node's own differ from one version to the next. If a file does
// not fit the named encoding, either the file is refused or the user is told how it was read.

import iconv from "iconv-lite";
import {
  decodeSavedText,
  decodeUnicode,
  isText,
  markedForm,
  plainLines,
  type UnicodeForm,
  unmarkedForm,
} from "../../base/saved-text.js";
import { encodeText } from "../../base/utf8.js";
import { Failure } from "../failure.js";

const EXAMPLES = "utf-8, utf-16, windows-1251, iso-8859-2, cp437, macroman, gbk or shift_jis";

/**
 * The names that a user may give for Unicode, each with the encodings that it can mean. The
 * patterns match a name that is in lower case and has no punctuation.
 */
const UNICODE_NAMES: readonly (readonly [RegExp, readonly [UnicodeForm, ...UnicodeForm[]]])[] = [
  [/^(utf8(sig|bom)?|(cp)?65001)$/, ["UTF-8"]],
  [/^(utf16|ucs2|unicode)$/, ["UTF-16LE", "UTF-16BE"]],
  [/^((utf16|ucs2)le(bom)?|(cp)?1200)$/, ["UTF-16LE"]],
  [/^((utf16|ucs2)be(bom)?|(cp)?1201)$/, ["UTF-16BE"]],
  [/^(utf32|ucs4)$/, ["UTF-32LE", "UTF-32BE"]],
  [/^(utf32|ucs4)le$/, ["UTF-32LE"]],
  [/^(utf32|ucs4)be$/, ["UTF-32BE"]],
];

/** Files that are called Latin-1 or ASCII are read as Windows-1252, which includes both. */
const WESTERN = /^(latin1|iso88591|(cp)?28591|(us)?ascii)$/;
/** iconv-lite knows these names, but they are not encodings of text files. */
const NOT_FOR_TEXT = /^(hex|base64|binary|internal|[sd]bcs|utf(16|32)\w+)$/;
/** Matches what a decoder produces for a byte that has no character in the code page. */
const NO_CHARACTER = /[\ufffd\x80-\x9f]/g;

const lettersAndDigits = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, "");

/** Returns the web's standard name for an encoding, or `name` itself if the web has none. */
function standardName(name: string): string {
  try {
    return new TextDecoder(name).encoding;
  } catch {
    return name;
  }
}

/** Returns the Unicode encodings that a name can mean, or undefined if it is not a Unicode name. */
function unicodeForms(encoding: string): readonly [UnicodeForm, ...UnicodeForm[]] | undefined {
  const formsOf = (name: string) =>
    UNICODE_NAMES.find(([names]) => names.test(lettersAndDigits(name)));
  return (formsOf(encoding) ?? formsOf(standardName(encoding)))?.[1];
}

/** Returns a decoder for the named code page, or throws a `Failure` if the name is not known. */
function codePage(encoding: string): (bytes: Uint8Array) => string {
  const standard = standardName(encoding);
  if (standard === "iso-2022-jp") return (bytes) => new TextDecoder(standard).decode(bytes);
  const name = lettersAndDigits(standard)
    .replace(WESTERN, "windows1252")
    .replace(/^(x|dos|oem)(?=mac|\d)/, "")
    .replace(/^iso88598i$/, "iso88598");
  if (!NOT_FOR_TEXT.test(name) && !(name in Object.prototype) && iconv.encodingExists(name))
    return (bytes) => iconv.decode(bytes, name);
  throw new Failure(`The encoding "${encoding}" is not known.\nName one such as ${EXAMPLES}.`);
}

function wrongEncoding(name: string, encoding: string, reason: string): Failure {
  return new Failure(
    `${name} cannot be read as ${encoding}: ${reason}.\nLeave out --encoding, or name another, such as ${EXAMPLES}.`,
  );
}

/**
 * Converts a file's bytes from `encoding` to UTF-8. The user has to name a code page, because the
 * bytes alone do not show which one was used.
 *
 * The bytes are returned unchanged if no encoding is named, if they are not text, or if they are in
 * a Unicode encoding that `putSegment` detects by itself. A byte-order mark (a few bytes at the
 * start of a file that identify a Unicode encoding) overrules `encoding` if the file fits the mark.
 * @param name The file's name, for use in messages.
 * @param remark Called with a warning when the file may not have been read as the user intended.
 */
export function recoded(
  name: string,
  bytes: Uint8Array,
  encoding: string | undefined,
  remark: (text: string) => void = console.error,
): Uint8Array {
  if (encoding === undefined) return bytes;
  const named = unicodeForms(encoding) ?? codePage(encoding);
  const found = decodeSavedText(bytes);
  const mark = markedForm(bytes);
  const apparent = mark ?? unmarkedForm(bytes);
  const allowsApparent = typeof named !== "function" && named.includes(apparent);

  if (apparent === found?.encoding && (mark !== undefined || apparent !== "UTF-8")) {
    if (allowsApparent) return bytes;
    if (mark === undefined)
      throw wrongEncoding(name, encoding, `its bytes are those of ${apparent}`);
    remark(
      `${name} begins with the byte-order mark of ${mark}, and was read so, not as ${encoding}.`,
    );
    return bytes;
  }

  let text: string | undefined;
  if (typeof named === "function") {
    text = named(mark === "UTF-8" ? bytes.subarray(3) : bytes);
    if (found === undefined && !isText(text.replace(NO_CHARACTER, ""))) return bytes;
    const problem = text.search(NO_CHARACTER);
    if (problem >= 0) {
      const line = plainLines(text.slice(0, problem)).split("\n").length;
      throw wrongEncoding(name, encoding, `line ${line} has a byte that is no character in it`);
    }
  } else {
    const isWide = named[0] !== "UTF-8";
    if (isWide && found !== undefined && /\w\n/.test(found.text) && !bytes.includes(0))
      throw wrongEncoding(name, encoding, "it has one byte for each letter");
    const fitting = (allowsApparent ? [apparent] : named).flatMap((form) => {
      const reading = decodeUnicode(bytes, form);
      return reading !== undefined && isText(reading) ? { form, reading } : [];
    });
    text = fitting[0]?.reading;
    if (text === undefined && found === undefined && mark === undefined && apparent === "UTF-8")
      return bytes;
    if (text === undefined)
      throw wrongEncoding(name, encoding, "it has bytes that are no character in it");
    if (fitting.length > 1 && text !== "")
      remark(
        `${name} has no byte-order mark, and was read as ${named[0]}. If it is not, give --encoding ${named[1]}.`,
      );
  }

  const result = encodeText(text);
  if (found?.encoding === "UTF-8" && decodeSavedText(result)?.text !== found.text)
    remark(
      `${name} was read as ${encoding}, but looks like UTF-8. If it is, leave out --encoding.`,
    );
  return result;
}
