// The format of an object segment, which holds machine code and the tables that the linker needs.
//
//     | text, from word 0 | tables | trailer: magic, version, offset of the tables |
//
// The trailer's magic word is a fixed value that marks the segment as an object segment. The text
// (the instructions and constants) never changes, so every process can share it. The parts that do
// change are the static data and the dynamic links, which are the program's references to other
// segments. The linker copies these from the tables into a linkage section, once for each run and
// ring. The base register lp points to that section:
//
//     lp -> | header | static data | a pair of words for each link |
//
// The tables are three lists, stored as stored-values.ts describes: the static data, the links and
// the definitions. Any user can write an object segment by hand, so the code that reads one checks
// everything.

import { isRefusal, Refusal } from "../../base/refusal.js";
import { encodeText } from "../../base/utf8.js";
import type { Work } from "../../base/work.js";
import { HALF_MASK, packWord, SEGMENT_WORDS, type Words } from "../../emu/words.js";
import {
  block,
  choice,
  copyIn,
  integer,
  type Kind,
  list,
  structure,
  text,
  type ValueOf,
} from "../argument-kinds.js";
import type { HostMemory } from "../native.js";
import { appendValue, readCount, readValue, valueWords } from "./stored-values.js";

const MAGIC = packWord(encodeText("OBJ6"), 0);
const VERSION = 1;
const TRAILER_WORDS = 3;

export const SYMBOL_LIMIT = 32;
export const LINK_LIMIT = 2048;
export const DEFINITION_LIMIT = 8192;
export const ARGUMENT_LIMIT = 64;
export const LINKAGE_HEADER_WORDS = 8;
/**
 * The most words of static data. The static data and the links together must fit in the 16K words
 * that an instruction can reach from a base register.
 */
export const STATIC_LIMIT = 12_000;

/** How many links or definitions are stored or read before other processes get a turn. */
const ITEMS_PER_TURN = 128;

/** The host memory that one word of the tables takes once it is decoded, counted in characters. */
const COST_OF_A_WORD = 2;

const OFFSET = integer(HALF_MASK);

const LINK = structure({
  /** A name to search for, or a pathname. An empty name means the segment that holds the link. */
  segment: text(168),
  /** The symbol to find. An empty symbol means word 0, so the target can be any segment. */
  symbol: text(SYMBOL_LIMIT),
  /** A number that is added to the symbol's offset, modulo 2^18. */
  addend: OFFSET,
  /** The address modifier (tag) for the second word of the pointer that replaces the link. */
  modifier: integer(0o77),
});

/** A name that an object segment defines for one of its addresses. */
const DEFINITION = structure({
  name: text(SYMBOL_LIMIT),
  /**
   * A `segdef` is an address that other segments may link to. An `entry` is an entry point, which
   * is called with lp set. A `gate` is an entry point that outer rings may also call. A `label` is
   * only for the debugger.
   */
  kind: choice("segdef", "entry", "gate", "label"),
  /**
   * Where the offset points. A static offset counts from lp. Entry points are always in the text.
   */
  section: choice("text", "static"),
  offset: OFFSET,
  /**
   * For a gate, whether it reads (`in`) or writes (`out`) each argument. The caller must have the
   * same access.
   */
  parameters: list(choice("in", "out"), ARGUMENT_LIMIT),
});

export type Link = ValueOf<typeof LINK>;
export type Definition = ValueOf<typeof DEFINITION>;

/** Returns whether a definition is an entry point that may be called. Gates are included. */
export const isEntry = ({ kind }: Definition): boolean => kind === "entry" || kind === "gate";

export interface ObjectTables {
  readonly statics: Float64Array;
  readonly links: readonly Link[];
  readonly definitions: readonly Definition[];
}

/**
 * Returns the offset of a link's pair of words from the start of the linkage section. The static
 * data is padded to an even length, because a pair must start at an even offset.
 */
export const linkOffset = (staticWords: number, index: number): number =>
  LINKAGE_HEADER_WORDS + staticWords + (staticWords % 2) + 2 * index;

export function* encodeTables({ statics, links, definitions }: ObjectTables): Work<number[]> {
  const words = Array.from(valueWords(block, statics));
  yield* appendList(LINK, links, words);
  yield* appendList(DEFINITION, definitions, words);
  return words;
}

function* appendList<Item>(kind: Kind<Item>, items: readonly Item[], words: number[]): Work {
  words.push(items.length);
  for (const [index, item] of items.entries()) {
    appendValue(kind, item, words);
    if ((index + 1) % ITEMS_PER_TURN === 0) yield;
  }
}

/**
 * Returns the words of a whole object segment.
 * @param stored The tables, as `encodeTables` returned them.
 */
export function encodeObject(textWords: Float64Array, stored: readonly number[]): Float64Array {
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

/**
 * Returns the tables of a segment of `length` words, or undefined if it is not a valid object
 * segment.
 * @param hostMemory Counts the memory that the tables will take, before they are read.
 */
export function* decodeObject(
  words: Pick<Words, "get">,
  length: number,
  hostMemory?: Pick<HostMemory, "holdMore">,
): Work<ObjectMap | undefined> {
  const end = length - TRAILER_WORDS;
  if (end < 0 || words.get(end) !== MAGIC || words.get(end + 1) !== VERSION) return undefined;
  const textWords = words.get(end + 2);
  hostMemory?.holdMore(COST_OF_A_WORD * Math.max(0, length - textWords));
  let offset = textWords;
  const next = (): number => {
    if (offset >= end) throw new Refusal("bad_argument", "The tables run past their end");
    return words.get(offset++);
  };
  try {
    const statics = Float64Array.from({ length: readCount(STATIC_LIMIT, next) }, next);
    const links = yield* readList(LINK, LINK_LIMIT, next);
    const definitions = yield* readList(DEFINITION, DEFINITION_LIMIT, next);
    const isInText = (entry: Definition): boolean =>
      entry.section === "text" && entry.offset < textWords;
    const isValid = definitions.filter(isEntry).every(isInText);
    return isValid ? { statics, links, definitions, textWords } : undefined;
  } catch (error) {
    if (isRefusal(error, "bad_argument")) return undefined;
    throw error;
  }
}

function* readList<Item>(kind: Kind<Item>, limit: number, next: () => number): Work<Item[]> {
  const items: Item[] = [];
  const count = readCount(limit, next);
  while (items.length < count) {
    items.push(copyIn(kind, readValue(kind, next), undefined, "table") as Item);
    if (items.length % ITEMS_PER_TURN === 0) yield;
  }
  return items;
}
