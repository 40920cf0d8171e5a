// `image put --encoding`: reads a file in the encoding that the user names.
//
// The code pages come from iconv-lite, because Node's own differ from one version to the next. A
// file that does not fit the named encoding is refused, or else the user is told how it was read.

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

/** The forms that each name of Unicode allows. Names are in lower case, without punctuation. */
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
/** What a decoder gives for a byte that has no character in its code page. */
const NO_CHARACTER = /[\ufffd\x80-\x9f]/g;

const squeezed = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, "");

/** The name that the web's Encoding Standard gives to one of its many aliases. */
function standardName(name: string): string {
  try {
    return new TextDecoder(name).encoding;
  } catch {
    return name;
  }
}

function unicodeForms(encoding: string): readonly [UnicodeForm, ...UnicodeForm[]] | undefined {
  const formsOf = (name: string) => UNICODE_NAMES.find(([names]) => names.test(squeezed(name)));
  return (formsOf(encoding) ?? formsOf(standardName(encoding)))?.[1];
}

function codePage(encoding: string): (bytes: Uint8Array) => string {
  const standard = standardName(encoding);
  if (standard === "iso-2022-jp") return (bytes) => new TextDecoder(standard).decode(bytes);
  const name = squeezed(standard)
    .replace(WESTERN, "windows1252")
    .replace(/^(x|dos|oem)(?=mac|\d)/, "")
    .replace(/^iso88598i$/, "iso88598");
  if (!NOT_FOR_TEXT.test(name) && !(name in Object.prototype) && iconv.encodingExists(name))
    return (bytes) => iconv.decode(bytes, name);
  throw new Failure(`The encoding "${encoding}" is not known.\nName one such as ${EXAMPLES}.`);
}

function misfit(name: string, encoding: string, reason: string): Failure {
  return new Failure(
    `${name} cannot be read as ${encoding}: ${reason}.\nLeave out --encoding, or name another, such as ${EXAMPLES}.`,
  );
}

/**
 * A file's bytes as UTF-8. An old code page cannot be told from its bytes, so the user may name it.
 * Bytes that are not text come back as they are.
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
  const shown = mark ?? unmarkedForm(bytes);
  const allowsShown = typeof named !== "function" && named.includes(shown);

  if (shown === found?.encoding && (mark !== undefined || shown !== "UTF-8")) {
    if (allowsShown) return bytes;
    if (mark === undefined) throw misfit(name, encoding, `its bytes are those of ${shown}`);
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
      throw misfit(name, encoding, `line ${line} has a byte that is no character in it`);
    }
  } else {
    const isWide = named[0] !== "UTF-8";
    if (isWide && found !== undefined && /\w\n/.test(found.text) && !bytes.includes(0))
      throw misfit(name, encoding, "it has one byte for each letter");
    const fitting = (allowsShown ? [shown] : named).flatMap((form) => {
      const reading = decodeUnicode(bytes, form);
      return reading !== undefined && isText(reading) ? { form, reading } : [];
    });
    text = fitting[0]?.reading;
    if (text === undefined && found === undefined && mark === undefined && shown === "UTF-8")
      return bytes;
    if (text === undefined)
      throw misfit(name, encoding, "it has bytes that are no character in it");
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
