// The shape that the PDT and the SAT share: a header, a hash table, and entries found by name.
//
//     header | buckets, one word each | entries, in the order of the master file
//
// A bucket, and the first word of each entry, holds the number of the next entry in its chain,
// counting from 1, or 0 at the end. A chain runs from later entries to earlier ones. Nothing is
// left to the writer's choice, so each table has exactly one encoding.

import type { Work } from "../../base/work.js";
import { type Field, hashName, textField, wordField } from "../../emu/layout.js";
import { type Words, wordsOf } from "../../emu/words.js";

/** The words that begin every header. A table's own fields start at word 8. */
export const PREAMBLE = {
  magic: textField(0, 4),
  version: wordField(1),
  length: wordField(2),
  count: wordField(3),
  buckets: wordField(4),
};

/** The word that begins every entry. */
export const NEXT_IN_CHAIN = wordField(0);

/** An entry takes some ten microseconds to read or write, and a turn should take about 200. */
const ENTRIES_PER_TURN = 16;

export const endsTurn = (index: number): boolean => (index + 1) % ENTRIES_PER_TURN === 0;

export interface TableLayout<Header, Entry> {
  /** What the table is called, which is also its magic word. */
  readonly kind: string;
  readonly version: number;
  readonly headerWords: number;
  readonly entryWords: number;
  readonly entryLimit: number;
  readonly header: Field<Header>;
  readonly entry: Field<Entry>;
  /** The field of an entry by which it is found. */
  readonly name: Field<string>;
}

/** Where the parts of a table of `count` entries lie. */
export class Extent {
  /** A power of two, and no fewer than the entries, so that chains are short. */
  readonly buckets: number = 1;

  constructor(
    private readonly layout: { readonly headerWords: number; readonly entryWords: number },
    readonly count: number,
  ) {
    while (this.buckets < count) this.buckets *= 2;
  }

  get length(): number {
    return this.entryOffset(this.count);
  }

  bucketOffset(name: string): number {
    return this.layout.headerWords + (hashName(name) % this.buckets);
  }

  entryOffset(index: number): number {
    return this.layout.headerWords + this.buckets + index * this.layout.entryWords;
  }
}

/** Writes all of a table but the fields of its header and entries. */
export function* writeFrame<Header, Entry>(
  layout: TableLayout<Header, Entry>,
  words: Words,
  extent: Extent,
  nameAt: (offset: number) => string,
): Work {
  PREAMBLE.magic.set(words, 0, layout.kind);
  PREAMBLE.version.set(words, 0, layout.version);
  PREAMBLE.length.set(words, 0, extent.length);
  PREAMBLE.count.set(words, 0, extent.count);
  PREAMBLE.buckets.set(words, 0, extent.buckets);
  for (let index = 0; index < extent.count; index++) {
    const offset = extent.entryOffset(index);
    const bucket = extent.bucketOffset(nameAt(offset));
    NEXT_IN_CHAIN.set(words, offset, words.get(bucket));
    words.set(bucket, index + 1);
    if (endsTurn(index)) yield;
  }
}

export function* encodeTable<Header, Entry>(
  layout: TableLayout<Header, Entry>,
  header: Header,
  entries: readonly Entry[],
): Work<Float64Array> {
  const extent = new Extent(layout, entries.length);
  const block = new Float64Array(extent.length);
  const words = wordsOf(block);
  layout.header.set(words, 0, header);
  for (const [index, entry] of entries.entries()) {
    layout.entry.set(words, extent.entryOffset(index), entry);
    if (endsTurn(index)) yield;
  }
  yield* writeFrame(layout, words, extent, (offset) => layout.name.get(words, offset));
  return block;
}

/** Reads a table that was checked when it was installed. It keeps nothing but the words. */
export class HashedTable<Header, Entry> {
  constructor(
    private readonly layout: TableLayout<Header, Entry>,
    protected readonly words: Words,
  ) {}

  get count(): number {
    return PREAMBLE.count.get(this.words, 0);
  }

  entry(index: number): Entry {
    const extent = new Extent(this.layout, this.count);
    if (!(index >= 0 && index < extent.count)) throw new RangeError(`there is no entry ${index}`);
    return this.layout.entry.get(this.words, extent.entryOffset(index));
  }

  find(name: string): Entry | undefined {
    const { layout, words } = this;
    const extent = new Extent(layout, this.count);
    let later = extent.count + 1;
    let number = words.get(extent.bucketOffset(name));
    // The numbers fall along a chain, so even damaged words cannot make this go round for ever.
    while (number > 0 && number < later) {
      const offset = extent.entryOffset(number - 1);
      if (layout.name.get(words, offset) === name) return layout.entry.get(words, offset);
      later = number;
      number = NEXT_IN_CHAIN.get(words, offset);
    }
    return undefined;
  }

  protected *entries(): Work<Entry[]> {
    const entries: Entry[] = [];
    for (let index = 0; index < this.count; index++) {
      entries.push(this.entry(index));
      if (endsTurn(index)) yield;
    }
    return entries;
  }
}
