// An object segment: machine code, and what the linker needs to run it.
//
//     | text, from word 0 | tables | trailer: magic, version, offset of the tables |
//
// The text is pure, so that every process can share it. What must change, its static data and its
// links, is in a linkage section, which the linker makes from the tables for each run and ring:
//
//     lp -> | header | static data | a pair of words for each link |
//
// The tables are three lists, stored as in stored-values.ts: the static data, the links and the
// definitions. Any user can write such a segment by hand, so reading one trusts nothing.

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
/** With the links, it keeps within the 16K words that an instruction reaches from a base. */
export const STATIC_LIMIT = 12_000;

/** The links or definitions that are stored or read between two offers of the processor. */
const ITEMS_PER_TURN = 128;

/** In characters of text in hand, once it is decoded. */
const COST_OF_A_WORD = 2;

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

export type Link = ValueOf<typeof LINK>;
export type Definition = ValueOf<typeof DEFINITION>;

/** Whether it may be called. A gate is an entry too. */
export const isEntry = ({ kind }: Definition): boolean => kind === "entry" || kind === "gate";

export interface ObjectTables {
  readonly statics: Float64Array;
  readonly links: readonly Link[];
  readonly definitions: readonly Definition[];
}

/** Where a link's pair lies, counting from lp. */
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

/** @param stored What `encodeTables` gave. */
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
 * The tables of a segment of `length` words, or undefined if it is no sound object segment.
 * @param hostMemory Where they are counted, before they are read.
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
    const sound = definitions.filter(isEntry).every(isInText);
    return sound ? { statics, links, definitions, textWords } : undefined;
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
