// The commands that show a segment's contents, as text or in octal, or that cut it to a length.
//
// `print` and `dump_segment` do not check access themselves. They make the segment known, which
// gives it a number in the process's address space, and then read it. If the user may not read it,
// the appending unit (the hardware that checks every address) stops them with a fault.

import { printable } from "../../base/phrases.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import {
  CHARACTERS_PER_WORD,
  HALF_MASK,
  octal,
  PAGE_WORDS,
  SEGMENT_CHARACTERS,
  SEGMENT_WORDS,
  unpackBytes,
  wordsFor,
} from "../../emu/words.js";
import { hcs } from "../../hierarchy/gates.js";
import { numberIn } from "../arguments.js";
import type { Command, Invocation } from "../command.js";
import { readText, withSegment } from "../segments.js";
import type { Shell } from "../shell.js";
import { endsInStarName, pathsOf } from "./stars.js";

/** How many characters `showText` writes before it lets other processes run. */
const CHARACTERS_PER_STEP = 8192;
/** How many lines `print` collects before it shows them, which limits the extra memory it needs. */
const LINES_PER_STEP = 256;

/**
 * Prints text that anyone may have written. Control characters other than tab and newline are shown
 * as escapes, so that the text cannot send commands to the terminal.
 */
export function* showText(shell: Shell, text: string): Native<void> {
  for (const [piece] of text.matchAll(new RegExp(`[^]{1,${CHARACTERS_PER_STEP}}`, "gu"))) {
    yield* shell.write(piece.replace(/[^\P{Cc}\t\n]/gu, printable));
    yield;
  }
}

const print: Command = {
  names: ["print", "pr"],
  summary: "print a text segment",
  operands: "PATH... {FIRST {LAST}}",
  controls: { "-number -nb": "number the lines" },
  details:
    "FIRST and LAST are the numbers of the first and last lines to print. A control character " +
    "is shown as an octal escape. PATH may end in a star name, a pattern such as *.alm, and " +
    "then each segment is printed under its pathname.",
  *run(shell, given) {
    // After the first operand, a word made only of digits is a line number.
    const paths = given.operands.filter((word, index) => index === 0 || !/^\d+$/.test(word));
    const range = given.operands.slice(1).filter((word) => /^\d+$/.test(word));
    if (range.length > 2) given.misused("There are too many line numbers");
    const [first = 1, last = SEGMENT_CHARACTERS] = range.map(Number);
    yield* given.each(paths, function* (written) {
      yield* given.each(yield* pathsOf(shell, written, ["segment"]), function* (path) {
        const text = yield* readText(shell, path);
        let piece = endsInStarName(written) ? `${path}:\n` : "";
        let number = 0;
        for (const [line] of text.matchAll(/[^\n]+\n?|\n/g)) {
          if (++number > last) break;
          if (number % LINES_PER_STEP === 0) {
            yield* showText(shell, piece);
            piece = "";
            yield;
          }
          if (number < first) continue;
          piece += given.has("-number") ? `${String(number).padStart(5)}  ${line}` : line;
        }
        const lacksNewline = endsInStarName(written) && piece !== "" && !piece.endsWith("\n");
        yield* showText(shell, lacksNewline ? `${piece}\n` : piece);
      });
    });
  },
};

const WORDS_PER_LINE = 4;
const OFFSET_DIGITS = 6;
const WORD_DIGITS = 12;
const DUMP_WIDTH = OFFSET_DIGITS + WORDS_PER_LINE * (1 + WORD_DIGITS);

function dumpLine(offset: number, words: Float64Array, withCharacters: boolean): string {
  const digits = Array.from(words, (word) => octal(word, WORD_DIGITS));
  const line = [octal(offset, OFFSET_DIGITS), ...digits].join(" ");
  if (!withCharacters) return line;
  const shown = (byte: number): string =>
    byte >= 0o40 && byte < 0o177 ? String.fromCharCode(byte) : ".";
  const bytes = unpackBytes(words, words.length * CHARACTERS_PER_WORD);
  return `${line.padEnd(DUMP_WIDTH)}  ${Array.from(bytes, shown).join("")}`;
}

/** Prints a segment's words in octal. If the user gave no count, the dump stops at offset `end`. */
function* dump(shell: Shell, given: Invocation, segment: number, end: number): Native<void> {
  const [, offsetWord = "0", countWord] = given.operands;
  const first = numberIn(offsetWord, "The offset", HALF_MASK, 8);
  const count =
    countWord === undefined
      ? Math.max(end - first, first > 0 ? 1 : 0)
      : numberIn(countWord, "The count", SEGMENT_WORDS, 8);
  const words = shell.context.memory.read(segment, first, count);
  if (count === 0) yield* shell.print("The segment is empty.");

  let [previous, repeating] = ["", false];
  for (let index = 0; index < count; index += WORDS_PER_LINE) {
    const line = dumpLine(
      first + index,
      words.subarray(index, index + WORDS_PER_LINE),
      given.has("-character"),
    );
    const isLast = index + WORDS_PER_LINE >= count;
    const same = !isLast && line.slice(OFFSET_DIGITS) === previous.slice(OFFSET_DIGITS);
    if (!(same && repeating)) yield* shell.print(same ? "======" : line);
    [previous, repeating] = [line, same];
    yield;
  }
}

const dumpSegment: Command = {
  names: ["dump_segment", "ds"],
  summary: "print a segment's words in octal",
  operands: "PATH {OFFSET {COUNT}}",
  controls: {
    "-character -ch": "show the words as characters too",
    "-name -nm": "treat PATH as a pathname, even if it looks like a number",
  },
  details:
    "OFFSET is the first word to print, and COUNT is the number of words. Both are octal. In " +
    "place of PATH you may give a segment number, also in octal. A line of ====== replaces " +
    "lines that are the same as the line before.",
  *run(shell, given) {
    const path = given.operand(0);
    if (/^[0-7]+$/.test(path) && !given.has("-name")) {
      return yield* dump(
        shell,
        given,
        numberIn(path, "A segment number", HALF_MASK, 8),
        WORDS_PER_LINE,
      );
    }
    yield* withSegment(shell, path, ({ segment, length, records }) =>
      dump(shell, given, segment, wordsFor(length) || records * PAGE_WORDS),
    );
  },
};

const truncate: Command = {
  names: ["truncate", "tc"],
  summary: "cut a segment to a length",
  operands: "PATH {WORDS}",
  details:
    "WORDS is the new length in words, in octal. If you leave it out, the segment is emptied.",
  run: (shell, given) =>
    shell.call(
      hcs.set_length,
      given.operand(0),
      CHARACTERS_PER_WORD * numberIn(given.operands[1] ?? "0", "The length", SEGMENT_WORDS, 8),
    ),
};

export const CONTENTS_COMMANDS = [print, dumpSegment, truncate];
