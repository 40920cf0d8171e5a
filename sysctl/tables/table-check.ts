// Checks a binary table, which a user may have written by hand.
//
// The check has three steps. First it checks the version and the sizes, because nothing else can be
// found without them. Then it reads the header and each entry, and checks their values. Last, it
// writes those values out again and compares the result with the submitted words. The comparison
// catches everything that reading skips: hash chains, spare words, the ninth bit of each character,
// and anything after the end of a name.

import { counted, grouped, printable } from "../../base/phrases.js";
import type { Work } from "../../base/work.js";
import type { Field } from "../../emu/layout.js";
import { octal, WORD_LIMIT, type Words, wordsOf } from "../../emu/words.js";
import { recordField } from "./compound-fields.js";
import {
  endsTurn,
  type HashedFormat,
  PREAMBLE,
  type TableLayout,
  TableShape,
} from "./hashed-table.js";
import { MARK_WORDS } from "./versions.js";

/** The most problems that are listed, about a screenful or two. Any others are only counted. */
const PROBLEM_LIMIT = 40;

const WORDS_PER_TURN = 16_384;

export interface Decoded<Definition> {
  /** The table's contents, or undefined if there are any problems. */
  readonly definition: Definition | undefined;
  /** One sentence for each problem, without its final full stop. */
  readonly problems: string[];
}

/**
 * The results of several checks: a problem for each check that failed, and undefined for the
 * others.
 */
export type Findings = readonly (string | undefined)[];

/** The checks on the values in one kind of table. */
export interface TableRules<Header, Entry, Definition> {
  header(header: Header): Findings;
  entry(entry: Entry): Findings;
  /** Combines the header and the entries into the table's contents. */
  join(header: Header, entries: readonly Entry[]): Definition;
  /** Makes the checks that need the whole table, and not only the header or one entry. */
  whole(definition: Definition): Work<Findings>;
}

/** Checks a table by the layout of its own version, and returns its values or its problems. */
export function* decodeTable<Header extends object, Entry, Definition>(
  format: HashedFormat<Header, Entry>,
  rules: TableRules<Header, Entry, Definition>,
  block: Float64Array,
): Work<Decoded<Definition>> {
  const layout = block.length < MARK_WORDS ? undefined : format.findLayout(wordsOf(block));
  if (layout === undefined)
    return { definition: undefined, problems: [markProblem(format, block)] };
  const unreadable = sizeProblems(withArticle(format.name), layout, block);
  if (unreadable.length === 0) unreadable.push(...(yield* wordProblems(block)));
  if (unreadable.length > 0) return { definition: undefined, problems: unreadable };
  return yield* new TableCheck(format, layout, block).run(rules);
}

const withArticle = (name: string): string => `${/^[aeiou]/.test(name) ? "an" : "a"} ${name}`;

const tooShort = (table: string, block: Float64Array): string =>
  `It is not ${table}: at ${counted(block.length, "word")} it is too short for one`;

/**
 * Returns the reason why the first two words of `block`, which hold the table's kind and version,
 * match no known layout.
 */
function markProblem<Header, Entry>(
  format: HashedFormat<Header, Entry>,
  block: Float64Array,
): string {
  const table = withArticle(format.name);
  const version = block.length < MARK_WORDS ? undefined : format.versionIn(wordsOf(block));
  if (version === undefined) {
    return block.length < format.current.headerWords
      ? tooShort(table, block)
      : `It is not ${table}: its first word lacks the mark of one`;
  }
  const newest = format.current.version;
  const advice = version > newest ? ", or use a newer release of mx645" : "";
  return `It is ${table} of version ${version}, not ${newest}: convert it again${advice}`;
}

function sizeProblems<Header, Entry>(
  table: string,
  layout: TableLayout<Header, Entry>,
  block: Float64Array,
): string[] {
  const { entryLimit } = layout;
  if (block.length < layout.headerWords) return [tooShort(table, block)];
  const count = PREAMBLE.count.get(wordsOf(block), 0);
  if (!(count >= 1 && count <= entryLimit)) {
    return [`It claims ${grouped(count)} entries, but ${table} has 1 to ${grouped(entryLimit)}`];
  }
  const { length } = new TableShape(layout, count);
  if (block.length === length) return [];
  const needed = `${counted(count, "entry", "entries")} is ${grouped(length)}`;
  return [`It is ${counted(block.length, "word")} long, but ${table} of ${needed}`];
}

function* wordProblems(block: Float64Array): Work<string[]> {
  for (let offset = 0; offset < block.length; offset++) {
    const word = block[offset] ?? 0;
    if (!Number.isInteger(word) || word < 0 || word >= WORD_LIMIT) {
      return [`Word ${octal(offset)} (octal) is not a 36-bit word`];
    }
    if ((offset + 1) % WORDS_PER_TURN === 0) yield;
  }
  return [];
}

class TableCheck<Header extends object, Entry> {
  private readonly problems: string[] = [];
  private unlisted = 0;
  private readonly submitted: Words;
  private readonly expected: Words;
  private readonly shape: TableShape;

  constructor(
    format: HashedFormat<Header, Entry>,
    private readonly layout: TableLayout<Header, Entry>,
    block: Float64Array,
  ) {
    this.submitted = wordsOf(block);
    this.expected = wordsOf(new Float64Array(block.length));
    format.mark(this.expected, layout);
    this.shape = new TableShape(layout, PREAMBLE.count.get(this.submitted, 0));
  }

  *run<Definition>(rules: TableRules<Header, Entry, Definition>): Work<Decoded<Definition>> {
    const { layout, submitted, shape, problems } = this;
    yield* shape.writeIndex(this.expected, (offset) => layout.name.get(submitted, offset));
    const headerField = recordField(0, layout.header);
    const header = this.record("The header", headerField, 0, layout.headerWords, rules.header);
    if (this.firstDifference(layout.headerWords, shape.buckets) !== undefined) {
      this.note("The hash table does not match the names of the entries");
    }
    const definition = rules.join(header, yield* this.entries(rules.entry));
    for (const problem of yield* rules.whole(definition)) this.note(problem);
    if (this.unlisted > 0) problems.push(`And ${counted(this.unlisted, "more problem")}`);
    return { definition: problems.length === 0 ? definition : undefined, problems };
  }

  private *entries(check: (entry: Entry) => Findings): Work<Entry[]> {
    const { layout, shape } = this;
    const entries: Entry[] = [];
    const names = new Set<string>();
    for (let index = 0; index < shape.count; index++) {
      const offset = shape.entryOffset(index);
      const name = layout.name.get(this.submitted, offset);
      const place = `Entry ${index + 1} (${printable(name)})`;
      if (names.has(name)) this.note(`${place}: An earlier entry has the same name`);
      names.add(name);
      entries.push(this.record(place, layout.entry, offset, layout.entryWords, check));
      if (endsTurn(index)) yield;
    }
    return entries;
  }

  /** Reads the header or one entry, checks its values and its words, and returns the values. */
  private record<Value>(
    place: string,
    field: Field<Value>,
    offset: number,
    length: number,
    check: (value: Value) => Findings,
  ): Value {
    const value = field.get(this.submitted, offset);
    const problems = check(value).filter((problem) => problem !== undefined);
    for (const problem of problems) this.note(`${place}: ${problem}`);
    // An invalid value is not written out again, because it might not fit its field.
    if (problems.length > 0) return value;
    field.set(this.expected, offset, value);
    const wrong = this.firstDifference(offset, length);
    if (wrong === undefined) return value;
    const cause =
      wrong === offset && offset > 0
        ? "breaks its hash chain"
        : "has a wrong size or count, or a spare or ninth bit that is not zero";
    this.note(`${place}: Word ${octal(wrong)} (octal) ${cause}`);
    return value;
  }

  private firstDifference(start: number, length: number): number | undefined {
    for (let offset = start; offset < start + length; offset++) {
      if (this.submitted.get(offset) !== this.expected.get(offset)) return offset;
    }
    return undefined;
  }

  private note(problem: string | undefined): void {
    if (problem === undefined) return;
    if (this.problems.length < PROBLEM_LIMIT) this.problems.push(problem);
    else this.unlisted++;
  }
}
