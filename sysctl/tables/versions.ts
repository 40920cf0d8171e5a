// Table versions: how the first words of a stored table choose the layout of the rest.
//
// In every version of every table, word 0 holds a few letters that say which table it is, and word
// 1 holds the version. Each table lists its layouts once, in a `TableFormat`. A table is read by
// the layout of its own version, and is always written in the newest layout. A table from a newer
// release has no layout here, so it is refused and never changed. docs/table-formats.md explains
// how to add a version.

import { isRefusal, Refusal } from "../../base/refusal.js";
import { textField, wordField } from "../../emu/layout.js";
import type { Words } from "../../emu/words.js";

/** The two words that no version may move. */
export const TABLE_MARK = { magic: textField(0, 4), version: wordField(1) };
export const MARK_WORDS = 2;

/** The refusal of a table that a newer release wrote. Such a table is not damaged. */
export class NewerTable extends Refusal {
  /** Names the table and both versions, in a clause that can follow a colon. */
  readonly clause: string;

  constructor(table: string, version: number, newest: number) {
    const versions = `${table} is version ${version}, and this release reads up to version ${newest}`;
    super("wrong_kind", `The ${versions}. Use a newer release of mx645`);
    this.clause = `the ${versions}`;
  }
}

/** One kind of table, with a layout for each version that this release can read. */
export class TableFormat<Layout extends { readonly version: number }> {
  /** The layout of the newest version, in which tables are written. */
  readonly current: Layout;
  private readonly layouts: ReadonlyMap<number, Layout>;

  /**
   * @param magic The letters in word 0.
   * @param name What messages call the table.
   */
  constructor(
    readonly magic: string,
    readonly name: string,
    layouts: readonly Layout[],
  ) {
    this.layouts = new Map(layouts.map((layout) => [layout.version, layout]));
    this.current = layouts.reduce((one, other) => (other.version > one.version ? other : one));
  }

  /** Writes the magic word and the version at the start of a table. */
  mark(words: Words, { version }: Layout): void {
    TABLE_MARK.magic.set(words, 0, this.magic);
    TABLE_MARK.version.set(words, 0, version);
  }

  /**
   * Returns the table's version, or undefined if its first page is damaged or has the wrong magic
   * word.
   */
  versionIn(words: Words): number | undefined {
    try {
      const marked = TABLE_MARK.magic.get(words, 0) === this.magic;
      return marked ? TABLE_MARK.version.get(words, 0) : undefined;
    } catch (error) {
      if (isRefusal(error, "damaged")) return undefined;
      throw error;
    }
  }

  /** Returns the table's layout, or undefined if this release cannot read the table. */
  findLayout(words: Words): Layout | undefined {
    return this.layouts.get(this.versionIn(words) ?? 0);
  }

  /**
   * Returns the layout of an installed table, or throws a refusal if there is none. Login calls
   * this, so the usual case reads only one word.
   * @param project The project that the table belongs to, if any, for the message.
   */
  requireLayout(words: Words, project?: string): Layout {
    const layout = this.layouts.get(TABLE_MARK.version.get(words, 0));
    if (layout !== undefined) return layout;
    this.requireNotNewer(words, project);
    throw new Refusal("damaged", `The ${this.nameFor(project)} cannot be read`);
  }

  /** Throws `NewerTable` if a newer release wrote the table. A damaged table passes this check. */
  requireNotNewer(words: Words, project?: string): void {
    const version = this.versionIn(words) ?? 0;
    if (version > this.current.version)
      throw new NewerTable(this.nameFor(project), version, this.current.version);
  }

  private nameFor(project: string | undefined): string {
    return project === undefined ? this.name : `${this.name} of ${project}`;
  }
}
