// Which parts of a Basic source are the user's own text, in which every character stays as it is.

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

/** A remark or a list of data runs to LF, or to another line end that a numbered line follows. */
const REST_OF_LINE =
  /(?:REM|DATA|')(?:[^\n\x85\u2028\u2029\cZ]|[^\n](?![ \t\cZ\ufeff]{0,128}\d+ *[A-Z])){0,512}/;
const withLineEnds = lineBreaker(
  new RegExp(`"[^"\\n]*"|“[^“”\\n]{0,512}”|${REST_OF_LINE.source}`, "i"),
);

const USER_TEXT = new RegExp(`"[^"]*"|${CURLED_STRING}|(?:REM|['‘’]).*`, "gis");

export function* readProgram(shell: Shell, path: string): Native<string> {
  return yield* withLineEnds(yield* readSavedText(shell, path));
}

/** Names the characters that were not taken as meant, and the curly end of an unclosed string. */
export const namingStrangers = <Value>(
  compilation: Compilation<Value>,
  source: string,
): Compilation<Value> =>
  namingLookAlikes(compilation, source, USER_TEXT, (code) =>
    nonAsciiNote(code.includes('"') ? code.replace(/[^“”]/g, "") : asMeant(code).replace("↑", "")),
  );
