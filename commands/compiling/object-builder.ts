// Builds an object segment for a translator of any language.
//
// It works in two steps, so that words may refer to what comes after them. First each run of words
// is given its place and a function that will make it. Then `makeWords` calls those functions.
// Only they may ask where a literal or a link is, since those lie past the text and the static data.

import { grouped } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";
import { SEGMENT_WORDS } from "../../emu/words.js";
import {
  DEFINITION_LIMIT,
  type Definition,
  encodeObject,
  encodeTables,
  LINK_LIMIT,
  LINKAGE_HEADER_WORDS,
  type Link,
  linkOffset,
  STATIC_LIMIT,
} from "../../rings/machine-code/object-segment.js";

export type Section = Definition["section"];

/** Words made between yields. */
const WORDS_PER_TURN = 64;

const FIRST_LOCATION = { text: 0, static: LINKAGE_HEADER_WORDS };
const CAPACITY = { text: SEGMENT_WORDS, static: STATIC_LIMIT };

interface Run {
  readonly section: Section;
  readonly index: number;
  make(): readonly number[];
}

const full = (what: string, limit: number, unit: string): Refusal =>
  new Refusal("limit_reached", `${what} holds at most ${grouped(limit)} ${unit}`);

export class ObjectBuilder {
  /** Where the next words go. */
  section: Section = "text";
  /** The literals, which follow the text. */
  readonly pool: number[] = [];
  readonly links: Link[] = [];
  readonly definitions: Definition[] = [];
  /** Words placed so far, apart from the literals. */
  readonly sizes = { text: 0, static: 0 };
  private readonly runs: Run[] = [];
  private made = { text: new Float64Array(), static: new Float64Array() };
  private readonly literalOffsets = new Map<string, number>();
  private readonly linkNumbers = new Map<string, number>();

  /** The offset of the next word: in the text, or from lp. */
  get location(): number {
    return FIRST_LOCATION[this.section] + this.sizes[this.section];
  }

  /** Leaves words that are zero. */
  reserve(count: number): void {
    const { section } = this;
    if (this.sizes[section] + count > CAPACITY[section])
      throw full(`The ${section} section`, CAPACITY[section], "words");
    this.sizes[section] += count;
  }

  /** Places `count` words, which `make` gives later. */
  emit(count: number, make: () => readonly number[]): void {
    const index = this.sizes[this.section];
    this.reserve(count);
    this.runs.push({ section: this.section, index, make });
  }

  /** The offset in the text of a constant. Equal ones are shared, and a pair is at an even offset. */
  literal(words: readonly number[]): number {
    const key = words.join();
    const shared = this.literalOffsets.get(key);
    if (shared !== undefined) return shared;
    const next = this.sizes.text + this.pool.length;
    const padding = words.length === 2 ? next % 2 : 0;
    if (next + padding + words.length > CAPACITY.text)
      throw full("The text section", CAPACITY.text, "words");
    if (padding === 1) this.pool.push(0);
    this.pool.push(...words);
    this.literalOffsets.set(key, next + padding);
    return next + padding;
  }

  /** A link's place among the links, which may be asked in either step. Equal ones are shared. */
  linkNumber(link: Link): number {
    const key = `${link.addend} ${link.modifier} ${link.symbol} ${link.segment}`;
    const shared = this.linkNumbers.get(key);
    if (shared !== undefined) return shared;
    if (this.links.length === LINK_LIMIT) throw full("An object segment", LINK_LIMIT, "links");
    this.linkNumbers.set(key, this.links.length);
    return this.links.push(link) - 1;
  }

  /** The offset from lp of the link with this number. */
  linkOffset(number: number): number {
    return linkOffset(this.sizes.static, number);
  }

  /** Labels come last: they are only for the debugger, and are dropped when there is no room. */
  define(definition: Definition): void {
    if (this.definitions.length < DEFINITION_LIMIT) this.definitions.push(definition);
    else if (definition.kind !== "label")
      throw full("An object segment", DEFINITION_LIMIT, "definitions");
  }

  *makeWords(): Work {
    const { sizes } = this;
    this.made = { text: new Float64Array(sizes.text), static: new Float64Array(sizes.static) };
    let work = 0;
    for (const { section, index, make } of this.runs) {
      const words = make();
      this.made[section].set(words, index);
      // A run with no words has done some other work, such as wording an error.
      work += words.length || WORDS_PER_TURN;
      if (work < WORDS_PER_TURN) continue;
      work = 0;
      yield;
    }
  }

  /** The linker's tables as they are stored, once the words are made. */
  tables(): Work<number[]> {
    const { made, links, definitions } = this;
    return encodeTables({ statics: made.static, links, definitions });
  }

  /** The whole segment. */
  object(tables: readonly number[]): Float64Array {
    const { made, pool } = this;
    const text = new Float64Array(made.text.length + pool.length);
    text.set(made.text);
    text.set(pool, made.text.length);
    return encodeObject(text, tables);
  }
}
