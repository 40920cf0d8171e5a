// Edits the text of a master file, for commands such as `add_user`. Only the statements concerned
// are changed. The comments, blank lines and indentation around them are kept.
//
// An entry consists of its opening statement and the lower-case statements that follow it, up to
// the next opening statement. A capitalised statement among them sets a default for later entries,
// so it is not part of the entry.

import { ATTRIBUTE_SPELLINGS } from "../tables/attributes.js";
import { valueText } from "./canonical.js";
import { isCapitalised } from "./keywords.js";
import type { Statement } from "./statements.js";

/** A statement to write. `value` is the text as a user would type it, with commas in any list. */
export interface Setting {
  readonly keyword: string;
  readonly value: string;
}

/** A change to the text: the characters from `start` up to `end` are replaced with `text`. */
interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

const INDENT = "  ";
/** The keywords whose value is one pathname. A comma in such a value does not separate items. */
const PATHNAME_KEYWORDS = ["homedir", "initproc", "projectdir"];

const itemsOf = (value: string): string[] => value.split(/[,\s]+/).filter((item) => item !== "");

function statementText({ keyword, value }: Setting): string {
  const itemText = (item: string): string =>
    keyword === "attributes" && item.startsWith("^")
      ? `^${valueText(item.slice(1))}`
      : valueText(item);
  const items = PATHNAME_KEYWORDS.includes(keyword) ? [value] : itemsOf(value);
  return `${keyword}: ${items.map(itemText).join(", ")};`;
}

export class MasterFile {
  /** @param statements The parsed statements of `source`, which must have no syntax errors. */
  constructor(
    private readonly source: string,
    private readonly statements: readonly Statement[],
    private readonly opener: "personid" | "projectid",
  ) {}

  /** The number of entries in the file. */
  get count(): number {
    return this.statements.filter(({ keyword }) => keyword === this.opener).length;
  }

  has(name: string): boolean {
    return this.entry(name).length > 0;
  }

  /** Returns the text with a new entry added just before the `end` statement. */
  withEntry(name: string, settings: readonly Setting[]): string {
    const lines = [
      `${this.opener}: ${valueText(name)};`,
      ...settings.map((one) => INDENT + statementText(one)),
    ];
    const end = this.statements.at(-1)?.start ?? this.source.length;
    const start = this.lineStart(end);
    if (this.source.slice(start, end).trim() !== "") {
      return this.edited([
        { start: end, end, text: `${lines.map((line) => line.trim()).join(" ")} ` },
      ]);
    }
    const spaced = this.source.slice(this.lineStart(start - 1), start).trim() === "";
    return this.edited([{ start, end: start, text: lines.join("\n") + (spaced ? "\n\n" : "\n") }]);
  }

  withoutEntry(name: string): string {
    return this.edited(this.removals(this.entry(name)));
  }

  /**
   * Returns the text with some of an entry's statements replaced. The settings for a keyword
   * replace all the entry's statements with that keyword, and an empty setting only removes them.
   * Attributes are the exception: new ones are merged with those already written.
   */
  withSettings(name: string, settings: readonly Setting[]): string {
    const entry = this.entry(name);
    const edits: Edit[] = [];
    for (const keyword of new Set(settings.map((one) => one.keyword))) {
      const old = entry.filter((statement) => statement.keyword === keyword);
      let wanted = settings.filter((one) => one.keyword === keyword && one.value !== "");
      if (keyword === "attributes" && wanted.length > 0)
        wanted = [mergedAttributes(old.at(-1), wanted)];
      const [first, ...others] = wanted.map(statementText);
      const [replaced, ...surplus] = old;
      if (first === undefined || replaced === undefined) {
        edits.push(...this.removals(old), ...this.additions(entry[0], wanted.map(statementText)));
      } else {
        edits.push(
          { ...replaced, text: first },
          ...this.removals(surplus),
          ...this.additions(replaced, others),
        );
      }
    }
    return this.edited(edits);
  }

  /** Returns the statements of the entry with this name, or none if there is no such entry. */
  private entry(name: string): Statement[] {
    const { statements, opener } = this;
    const first = statements.findIndex(
      ({ keyword, values }) => keyword === opener && values[0]?.text === name,
    );
    if (first < 0) return [];
    const next = statements.findIndex(({ keyword }, index) => index > first && keyword === opener);
    return statements.slice(first, next).filter(({ keyword = "" }) => !isCapitalised(keyword));
  }

  /**
   * Returns the edits that add statements after `after`. They go on lines of their own, unless
   * something other than a comment follows `after` on its line.
   */
  private additions(after: Statement | undefined, texts: readonly string[]): Edit[] {
    if (after === undefined || texts.length === 0) return [];
    const rest = /^[ \t]*(\/\*(?:(?!\*\/).)*\*\/[ \t]*)?(?=\n)/.exec(
      this.source.slice(after.end),
    )?.[0];
    const start = after.end + (rest?.length ?? 0);
    const separator = rest === undefined ? " " : `\n${INDENT}`;
    return [{ start, end: start, text: texts.map((text) => separator + text).join("") }];
  }

  /**
   * Returns the edits that remove these statements. A line that becomes empty is removed too, and
   * so is one of two blank lines that would end up next to each other.
   */
  private removals(statements: readonly Statement[]): Edit[] {
    const { source } = this;
    const edits: Edit[] = [];
    for (const statement of statements) {
      const previous = edits.at(-1);
      const joins =
        previous !== undefined && /^[ \t]*$/.test(source.slice(previous.end, statement.start));
      let start = (joins ? edits.pop()?.start : undefined) ?? statement.start;
      let end = statement.end + (/^[ \t]*/.exec(source.slice(statement.end))?.[0].length ?? 0);
      if (source[end] === "\n" && source.slice(this.lineStart(start), start).trim() === "") {
        start = this.lineStart(start);
        end += source[end + 1] === "\n" && source.endsWith("\n\n", start) ? 2 : 1;
      }
      edits.push({ start, end, text: "" });
    }
    return edits;
  }

  private lineStart(offset: number): number {
    return offset <= 0 ? 0 : this.source.lastIndexOf("\n", offset - 1) + 1;
  }

  private edited(edits: readonly Edit[]): string {
    let text = "";
    let done = 0;
    for (const edit of edits.toSorted(
      (one, other) => one.start - other.start || one.end - other.end,
    )) {
      text += this.source.slice(done, edit.start) + edit.text;
      done = Math.max(done, edit.end);
    }
    return text + this.source.slice(done);
  }
}

/**
 * Returns one setting with the old attributes that `settings` do not mention, then the new ones.
 */
function mergedAttributes(old: Statement | undefined, settings: readonly Setting[]): Setting {
  const bitOf = (item: string): number | undefined =>
    ATTRIBUTE_SPELLINGS.get(item.replace(/^\^/, "").toLowerCase());
  const wanted = settings.flatMap(({ value }) => itemsOf(value));
  const kept = itemsOf(old?.values.map(({ text }) => text).join("") ?? "").filter(
    (item) => bitOf(item) !== undefined && !wanted.some((other) => bitOf(other) === bitOf(item)),
  );
  return { keyword: "attributes", value: [...kept, ...wanted].join() };
}
