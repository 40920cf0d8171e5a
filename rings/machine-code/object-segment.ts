// An object segment: machine code, and what the linker needs to run it.
//
//     | text, from word 0 | tables | trailer: magic, version, offset of the tables |
//
// The text is pure, so that every process can share it. What must change, its static data and its
// links, is in a linkage section, which the linker makes from the tables for each run and ring:
//
//     lp -> | header | static data | a pair of words for each link |
//
// Any user can write such a segment by hand, so reading one trusts nothing.

import { isRefusal, Refusal } from "../../emu/refusal.js";
import { encodeText, HALF_MASK, packWord, SEGMENT_WORDS, type Words } from "../../emu/words.js";
import {
  block,
  choice,
  copyIn,
  integer,
  list,
  structure,
  text,
  type ValueOf,
} from "../argument-kinds.js";
import { readValue, valueWords } from "./stored-values.js";

const MAGIC = packWord(encodeText("OBJ6"), 0);
const VERSION = 1;
const TRAILER_WORDS = 3;

export const SYMBOL_LIMIT = 32;
export const LINK_LIMIT = 2048;
export const DEFINITION_LIMIT = 8192;
export const ARGUMENT_LIMIT = 64;
export const LINKAGE_HEADER_WORDS = 8;
/** With the links, it keeps within the 16K words that an instruction reaches from a base. */
export const STATIC_LIMIT = 12_000;

const OFFSET = integer(HALF_MASK);

const LINK = structure({
  /** A name for the search rules, or a pathname. Empty for the segment itself. */
  segment: text(168),
  /** Empty for the segment's word 0, which needs it to be no object segment. */
  symbol: text(SYMBOL_LIMIT),
  /** Added to the offset, modulo 2^18. */
  addend: OFFSET,
  /** The tag of the snapped pointer's second word. */
  modifier: integer(0o77),
});

const DEFINITION = structure({
  name: text(SYMBOL_LIMIT),
  /**
   * A `segdef` is an address. An `entry` is called with lp set, and a `gate` is an entry that outer
   * rings may call too. A `label` is only for the debugger.
   */
  kind: choice("segdef", "entry", "gate", "label"),
  /** An offset in static data counts from lp. Entries and gates are in the text. */
  section: choice("text", "static"),
  offset: OFFSET,
  /** For a gate, what it does with each argument: the caller must be able to do the same. */
  parameters: list(choice("in", "out"), ARGUMENT_LIMIT),
});

const TABLES = structure({
  statics: block,
  links: list(LINK, LINK_LIMIT),
  definitions: list(DEFINITION, DEFINITION_LIMIT),
});

export type Link = ValueOf<typeof LINK>;
export type Definition = ValueOf<typeof DEFINITION>;
export type ObjectTables = ValueOf<typeof TABLES>;

/** Where a link's pair lies, counting from lp. */
export const linkOffset = (staticWords: number, index: number): number =>
  LINKAGE_HEADER_WORDS + staticWords + (staticWords % 2) + 2 * index;

export function encodeObject(textWords: Float64Array, tables: ObjectTables): Float64Array {
  const stored = valueWords(TABLES, tables);
  const length = textWords.length + stored.length + TRAILER_WORDS;
  if (length > SEGMENT_WORDS)
    throw new Refusal("limit_reached", "The object would pass the 256K words of a segment");
  const words = new Float64Array(length);
  words.set(textWords);
  words.set(stored, textWords.length);
  words.set([MAGIC, VERSION, textWords.length], length - TRAILER_WORDS);
  return words;
}

export interface ObjectMap extends ObjectTables {
  readonly textWords: number;
}

/** The tables of a segment of `length` words, or undefined if it is no sound object segment. */
export function decodeObject(words: Pick<Words, "get">, length: number): ObjectMap | undefined {
  const end = length - TRAILER_WORDS;
  if (end < 0 || words.get(end) !== MAGIC || words.get(end + 1) !== VERSION) return undefined;
  const textWords = words.get(end + 2);
  let offset = textWords;
  const next = (): number => {
    if (offset >= end) throw new Refusal("bad_argument", "The tables run past their end");
    return words.get(offset++);
  };
  try {
    const tables = copyIn(TABLES, readValue(TABLES, next), undefined, "table") as ObjectTables;
    const sound = ({ kind, section, offset: at }: Definition): boolean =>
      kind === "segdef" || kind === "label" || (section === "text" && at < textWords);
    return tables.statics.length <= STATIC_LIMIT && tables.definitions.every(sound)
      ? { ...tables, textWords }
      : undefined;
  } catch (error) {
    if (isRefusal(error, "bad_argument")) return undefined;
    throw error;
  }
}
