// Makes the assembler's listing. The listing shows each source line beside the words that it made,
// in octal. Then it shows the literals (constants) and the dynamic links (pointers to other
// segments).

import { printable } from "../../base/phrases.js";
import { byteLength } from "../../base/utf8.js";
import type { Work } from "../../base/work.js";
import { lowerHalf, octal, SEGMENT_CHARACTERS, upperHalf } from "../../emu/words.js";
import type { Link } from "../../rings/machine-code/object-segment.js";
import type { ObjectBuilder, Section } from "../compiling/object-builder.js";

/** The words that one statement made, and their location. `words` omits merely reserved words. */
export interface Placement {
  /** The offset of the statement in the source. */
  readonly start: number;
  readonly section: Section;
  readonly location: number;
  words: readonly number[];
}

const CUT_SHORT = "The listing stops here, since its segment is full.\n";
const ROWS_PER_TURN = 128;
const PLACE_WIDTH = 8;
const CODE_WIDTH = 23;

const place = (section: Section, location: number): string =>
  (section === "text" ? octal(location, 6) : `lp|${octal(location)}`).padEnd(PLACE_WIDTH);

/** Yields one row for each word, with the word's location and its two halves in octal. */
function* codeRows({ section, location, words }: Omit<Placement, "start">): Generator<string> {
  for (const [index, word] of words.entries())
    yield `${place(section, location + index)} ${octal(upperHalf(word), 6)} ${octal(lowerHalf(word), 6)}`;
}

/** Yields the rows for every source line. A line's text appears beside its first word. */
function* sourceRows(source: string, placements: readonly Placement[]): Generator<string> {
  let number = 0;
  let next = 0;
  for (const { 0: line, index } of source.matchAll(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g)) {
    const text = line
      .trimEnd()
      .replace(/^\ufeff/, "")
      .replace(/[^\t]+/g, printable);
    // The source text starts at a multiple of eight columns, so that its tabs still line up.
    let caption = `${String(++number).padStart(7)}  ${text}`;
    for (let placed = placements[next]; placed && placed.start < index + line.length; ) {
      const { section, location, words } = placed;
      for (const row of words.length > 0 ? codeRows(placed) : [place(section, location)]) {
        yield row.padEnd(CODE_WIDTH) + caption;
        caption = "";
      }
      placed = placements[++next];
    }
    if (caption !== "") yield " ".repeat(CODE_WIDTH) + caption;
  }
}

const linkText = ({ segment, symbol, addend, modifier }: Link): string =>
  `<${segment}>|${symbol === "" ? "" : `[${symbol}]+`}${octal(addend)}` +
  (modifier === 0 ? "" : `, tag ${octal(modifier, 2)}`);

/** Yields the rows that list the literals and the dynamic links. */
function* tableRows(builder: ObjectBuilder): Generator<string> {
  const { pool, links, sizes } = builder;
  if (pool.length > 0) yield "\nLiterals";
  yield* codeRows({ section: "text", location: sizes.text, words: pool });
  if (links.length > 0) yield "\nLinks";
  for (const [number, link] of links.entries())
    yield `${place("static", builder.linkOffset(number))} ${linkText(link)}`;
}

/**
 * Returns the listing. If it would not fit in a segment, it is cut short and ends with a notice.
 */
export function* listing(
  source: string,
  placements: readonly Placement[],
  builder: ObjectBuilder,
): Work<string> {
  let text = "";
  let room = SEGMENT_CHARACTERS;
  /** The length of `text` at the last line end that still leaves room for the notice. */
  let cut = 0;
  let count = 0;
  for (const rows of [sourceRows(source, placements), tableRows(builder)]) {
    for (const row of rows) {
      const line = `${row.trimEnd()}\n`;
      room -= byteLength(line);
      if (room < 0) return text.slice(0, cut) + CUT_SHORT;
      text += line;
      if (room >= CUT_SHORT.length) cut = text.length;
      if (++count % ROWS_PER_TURN === 0) yield;
    }
  }
  return text;
}
