// The listing: each line of the source beside the words it made, and then the literals and links.

import { printable } from "../../base/phrases.js";
import { byteLength } from "../../base/utf8.js";
import type { Work } from "../../base/work.js";
import { lowerHalf, octal, SEGMENT_CHARACTERS, upperHalf } from "../../emu/words.js";
import type { Link } from "../../rings/machine-code/object-segment.js";
import type { ObjectBuilder, Section } from "../compiling/object-builder.js";

/** What one statement placed. Words that it only reserved are not shown. */
export interface Placement {
  /** Where the statement is in the source. */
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

function* codeRows({ section, location, words }: Omit<Placement, "start">): Generator<string> {
  for (const [index, word] of words.entries())
    yield `${place(section, location + index)} ${octal(upperHalf(word), 6)} ${octal(lowerHalf(word), 6)}`;
}

function* sourceRows(source: string, placements: readonly Placement[]): Generator<string> {
  let number = 0;
  let next = 0;
  for (const { 0: line, index } of source.matchAll(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g)) {
    const text = line
      .trimEnd()
      .replace(/^\ufeff/, "")
      .replace(/[^\t]+/g, printable);
    // The source begins at a multiple of eight columns, so that its tabs line up as they did.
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

function* tableRows(builder: ObjectBuilder): Generator<string> {
  const { pool, links, sizes } = builder;
  if (pool.length > 0) yield "\nLiterals";
  yield* codeRows({ section: "text", location: sizes.text, words: pool });
  if (links.length > 0) yield "\nLinks";
  for (const [number, link] of links.entries())
    yield `${place("static", builder.linkOffset(number))} ${linkText(link)}`;
}

export function* listing(
  source: string,
  placements: readonly Placement[],
  builder: ObjectBuilder,
): Work<string> {
  let text = "";
  let room = SEGMENT_CHARACTERS;
  /** The last end of a line that leaves room to say that the rest is missing. */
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
