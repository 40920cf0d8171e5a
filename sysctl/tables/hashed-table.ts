// The structure that system control's tables share: a header, a hash table, and named entries.
//
//     header | buckets, one word each | entries, in the order of the master file
//
// A name is hashed to choose a bucket. The entries in one bucket form a linked list, called a
// chain. The bucket, and the first word of each entry, holds the number of the next entry in the
// chain, counting from 1, or 0 at the end. A chain runs from later entries to earlier ones. These
// rules leave the writer no choices, so each version of a table has exactly one encoding.

import type { Work } from "../../base/work.js";
import { type Field, hashName, wordField } from "../../emu/layout.js";
import { type Words, wordsOf } from "../../emu/words.js";
import { type Fields, recordField } from "./compound-fields.js";
import { TABLE_MARK, type TableFormat } from "./versions.js";

/** The words that begin every header. A table's own fields start at word 8. */
export const PREAMBLE = {
  ...TABLE_MARK,
  length: wordField(2),
  count: wordField(3),
  buckets: wordField(4),
};

/** The first word of every entry, which links it to the next entry in its chain. */
const NEXT_IN_CHAIN = wordField(0);

/**
 * Long work yields now and then so that others can run, and a turn is the work between two yields.
 * An entry takes about 10 microseconds to read or write, and a turn should take about 200
 * microseconds.
 */
const ENTRIES_PER_TURN = 16;

/** Returns true if a loop over a table's entries should yield after the entry at `index`. */
export const endsTurn = (index: number): boolean => (index + 1) % ENTRIES_PER_TURN === 0;

/** The part of a layout that is needed to find an entry. */
export interface EntryLayout {
  readonly headerWords: number;
  readonly entryWords: number;
  /** A fixed number of buckets. If this is left out, the number grows with the entries. */
  readonly buckets?: number;
  /** The field that holds an entry's name, which is the key of the hash table. */
  readonly name: Field<string>;
}

/** Where one version of a table keeps each of its values. */
export interface TableLayout<Header, Entry> extends EntryLayout {
  readonly version: number;
  readonly entryLimit: number;
  readonly header: Fields<Header>;
  readonly entry: Field<Entry>;
}

export type HashedFormat<Header, Entry> = TableFormat<TableLayout<Header, Entry>>;

/** The positions of the buckets and entries in a table that has `count` entries. */
export class TableShape {
  readonly buckets: number = 1;

  constructor(
    private readonly layout: EntryLayout,
    readonly count: number,
  ) {
    // Chains stay short when there are at least as many buckets as entries.
    if (layout.buckets === undefined) while (this.buckets < count) this.buckets *= 2;
    else this.buckets = layout.buckets;
  }

  /** The length of the whole table, in words. */
  get length(): number {
    return this.entryOffset(this.count);
  }

  entryOffset(index: number): number {
    return this.layout.headerWords + this.buckets + index * this.layout.entryWords;
  }

  /** Returns the offset of the entry that has this name, or undefined if there is none. */
  offsetOf(words: Words, name: string): number | undefined {
    let previous = this.count + 1;
    let number = words.get(this.bucketOffset(name));
    // Entry numbers must decrease along a chain, so even a damaged chain cannot loop for ever.
    while (number > 0 && number < previous) {
      const offset = this.entryOffset(number - 1);
      if (this.layout.name.get(words, offset) === name) return offset;
      previous = number;
      number = NEXT_IN_CHAIN.get(words, offset);
    }
    return undefined;
  }

  /** Puts the entry at `index` at the front of the chain for its name. */
  link(words: Words, index: number, name: string): void {
    const bucket = this.bucketOffset(name);
    NEXT_IN_CHAIN.set(words, this.entryOffset(index), words.get(bucket));
    words.set(bucket, index + 1);
  }

  /** Writes the table's length and its numbers of entries and buckets into the header. */
  writeSizes(words: Words): void {
    PREAMBLE.length.set(words, 0, this.length);
    PREAMBLE.count.set(words, 0, this.count);
    PREAMBLE.buckets.set(words, 0, this.buckets);
  }

  /** Writes the sizes and every chain. `nameAt` returns the name of the entry at an offset. */
  *writeIndex(words: Words, nameAt: (offset: number) => string): Work {
    this.writeSizes(words);
    for (let index = 0; index < this.count; index++) {
      this.link(words, index, nameAt(this.entryOffset(index)));
      if (endsTurn(index)) yield;
    }
  }

  private bucketOffset(name: string): number {
    return this.layout.headerWords + (hashName(name) % this.buckets);
  }
}

/** Returns the words of a table with this header and these entries, in the newest layout. */
export function* encodeTable<Header extends object, Entry>(
  format: HashedFormat<Header, Entry>,
  header: Header,
  entries: readonly Entry[],
): Work<Float64Array> {
  const layout = format.current;
  const shape = new TableShape(layout, entries.length);
  const block = new Float64Array(shape.length);
  const words = wordsOf(block);
  format.mark(words, layout);
  recordField(0, layout.header).set(words, 0, header);
  for (const [index, entry] of entries.entries()) {
    layout.entry.set(words, shape.entryOffset(index), entry);
    if (endsTurn(index)) yield;
  }
  yield* shape.writeIndex(words, (offset) => layout.name.get(words, offset));
  return block;
}

/**
 * Reads a table that was checked when it was installed. Nothing is cached, not even the layout, so
 * the reader stays correct when an install replaces the table's words.
 */
export class HashedTable<Header extends object, Entry> {
  /** @param owner The project that the table belongs to, if any, for messages. */
  constructor(
    private readonly format: HashedFormat<Header, Entry>,
    private readonly words: Words,
    private readonly owner?: string,
  ) {}

  get count(): number {
    return PREAMBLE.count.get(this.words, 0);
  }

  entry(index: number): Entry {
    const { layout } = this;
    const shape = new TableShape(layout, this.count);
    if (!(index >= 0 && index < shape.count)) throw new RangeError(`there is no entry ${index}`);
    return layout.entry.get(this.words, shape.entryOffset(index));
  }

  find(name: string): Entry | undefined {
    const { layout, words } = this;
    const offset = new TableShape(layout, this.count).offsetOf(words, name);
    return offset === undefined ? undefined : layout.entry.get(words, offset);
  }

  protected headerValue<Key extends keyof Header>(key: Key): Header[Key] {
    return this.layout.header[key].get(this.words, 0);
  }

  protected header(): Header {
    return recordField(0, this.layout.header).get(this.words, 0);
  }

  protected *entries(): Work<Entry[]> {
    const entries: Entry[] = [];
    for (let index = 0; index < this.count; index++) {
      entries.push(this.entry(index));
      if (endsTurn(index)) yield;
    }
    return entries;
  }

  private get layout(): TableLayout<Header, Entry> {
    return this.format.requireLayout(this.words, this.owner);
  }
}
