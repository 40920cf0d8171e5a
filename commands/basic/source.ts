// Reads a Basic source, and explains errors that are caused by non-ASCII characters.
//
// Both jobs must recognize the user's own text, such as strings and remarks, in which any character
// is allowed and none is changed.

import type { Compilation } from "../../base/diagnostics.js";
import {
  asMeant,
  CURLED_STRING,
  namingLookAlikes,
  nonAsciiNote,
} from "../../base/look-alike-characters.js";
import { lineBreaker } from "../../base/saved-text.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { readSavedText } from "../compiling/source.js";
import type { Shell } from "../shell.js";

/**
 * Matches a remark or a DATA list. The match ends at LF (line feed). It ends at an unusual line
 * end, such as U+2028, only if a numbered line follows.
 */
const REST_OF_LINE =
  /(?:REM|DATA|')(?:[^\n\x85\u2028\u2029\cZ]|[^\n](?![ \t\cZ\ufeff]{0,128}\d+ *[A-Z])){0,512}/;
const withLineEnds = lineBreaker(
  new RegExp(`"[^"\\n]*"|“[^“”\\n]{0,512}”|${REST_OF_LINE.source}`, "i"),
);

/** Matches a quoted string or a remark. */
const USER_TEXT = new RegExp(`"[^"]*"|${CURLED_STRING}|(?:REM|['‘’]).*`, "gis");

/** Reads the Basic program in a segment, with its line ends converted to LF. */
export function* readProgram(shell: Shell, path: string): Native<string> {
  return yield* withLineEnds(yield* readSavedText(shell, path));
}

/**
 * Adds a note to each error that a non-ASCII character may have caused. The note names a character
 * that Basic could not read as ASCII, or the curly quote at the end of an unclosed string.
 */
export const withNonAsciiNotes = <Value>(
  compilation: Compilation<Value>,
  source: string,
): Compilation<Value> =>
  namingLookAlikes(compilation, source, USER_TEXT, (code) =>
    nonAsciiNote(code.includes('"') ? code.replace(/[^“”]/g, "") : asMeant(code).replace("↑", "")),
  );
