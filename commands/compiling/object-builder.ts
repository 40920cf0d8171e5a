// Builds an object segment, which is a compiled program. The Basic compiler and the assembler both
// use this builder.
//
// An object segment has two sections. The text holds the instructions, followed by the literals
// (constants). The static section holds the program's variables, which it addresses from the base
// register lp. After the static data come the dynamic links: pointers to other segments, which the
// linker fills in when they are first used.
//
// The builder works in two steps, so that a word may refer to something that comes after it. First,
// `emit` gives each run of words a location, and records a function that will make the words. Then
// `makeWords` calls those functions. The offset of a literal or a link may be asked for only in the
// second step, because it depends on the final size of the text or the static data.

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

/** How many words `makeWords` makes before it yields to other processes. */
const WORDS_PER_TURN = 64;

const FIRST_LOCATION = { text: 0, static: LINKAGE_HEADER_WORDS };
const CAPACITY = { text: SEGMENT_WORDS, static: STATIC_LIMIT };

/** Consecutive words that start at `index` in a section, and the function that makes them. */
interface Run {
  readonly section: Section;
  readonly index: number;
  make(): readonly number[];
}

const full = (what: string, limit: number, unit: string): Refusal =>
  new Refusal("limit_reached", `${what} holds at most ${grouped(limit)} ${unit}`);

export class ObjectBuilder {
  /** The section to which the next words are added. */
  section: Section = "text";
  /** The words of the literals, which are stored after the instructions. */
  readonly pool: number[] = [];
  readonly links: Link[] = [];
  readonly definitions: Definition[] = [];
  /** How many words each section has so far, not counting the literals. */
  readonly sizes = { text: 0, static: 0 };
  private readonly runs: Run[] = [];
  private made = { text: new Float64Array(), static: new Float64Array() };
  private readonly literalOffsets = new Map<string, number>();
  private readonly linkNumbers = new Map<string, number>();

  /** The offset of the next word. A static word's offset counts from the base register lp. */
  get location(): number {
    return FIRST_LOCATION[this.section] + this.sizes[this.section];
  }

  /** Adds `count` words of zero to the current section, or refuses if they do not fit. */
  reserve(count: number): void {
    const { section } = this;
    if (this.sizes[section] + count > CAPACITY[section])
      throw full(`The ${section} section`, CAPACITY[section], "words");
    this.sizes[section] += count;
  }

  /** Reserves `count` words. `makeWords` will call `make` to get their values. */
  emit(count: number, make: () => readonly number[]): void {
    const index = this.sizes[this.section];
    this.reserve(count);
    this.runs.push({ section: this.section, index, make });
  }

  /**
   * Stores a constant after the instructions, and returns its offset in the text. Equal constants
   * share their words, and a two-word constant starts at an even offset.
   */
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

  /**
   * Returns the number of a dynamic link, and adds the link if there is no equal one yet. This
   * method may be called in either step, because a link's number does not depend on any size.
   */
  linkNumber(link: Link): number {
    const key = `${link.addend} ${link.modifier} ${link.symbol} ${link.segment}`;
    const shared = this.linkNumbers.get(key);
    if (shared !== undefined) return shared;
    if (this.links.length === LINK_LIMIT) throw full("An object segment", LINK_LIMIT, "links");
    this.linkNumbers.set(key, this.links.length);
    return this.links.push(link) - 1;
  }

  /** Returns the offset from the base register lp of the dynamic link with this number. */
  linkOffset(number: number): number {
    return linkOffset(this.sizes.static, number);
  }

  /**
   * Adds a name to the object's table of definitions. When the table is full, a label is dropped,
   * because only the debugger needs labels, and any other name is refused. Define labels last.
   */
  define(definition: Definition): void {
    if (this.definitions.length < DEFINITION_LIMIT) this.definitions.push(definition);
    else if (definition.kind !== "label")
      throw full("An object segment", DEFINITION_LIMIT, "definitions");
  }

  /** Performs the second step: calls each function that was passed to `emit`, in order. */
  *makeWords(): Work {
    const { sizes } = this;
    this.made = { text: new Float64Array(sizes.text), static: new Float64Array(sizes.static) };
    let work = 0;
    for (const { section, index, make } of this.runs) {
      const words = make();
      this.made[section].set(words, index);
      // A run with no words counts as a whole turn, because it may do other slow work, such as
      // writing an error message.
      work += words.length || WORDS_PER_TURN;
      if (work < WORDS_PER_TURN) continue;
      work = 0;
      yield;
    }
  }

  /** Returns the words of the tables that the linker reads. Call `makeWords` first. */
  tables(): Work<number[]> {
    const { made, links, definitions } = this;
    return encodeTables({ statics: made.static, links, definitions });
  }

  /** Returns the words of the whole object segment: the text, the literals and the tables. */
  object(tables: readonly number[]): Float64Array {
    const { made, pool } = this;
    const text = new Float64Array(made.text.length + pool.length);
    text.set(made.text);
    text.set(pool, made.text.length);
    return encodeObject(text, tables);
  }
}
