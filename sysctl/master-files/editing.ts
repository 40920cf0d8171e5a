// Changing a master file as a careful person would: only the statements concerned are touched, and
// every comment, blank line and indentation around them stays.
//
// An entry is its opening statement and the lower-case ones that follow, up to the next opening.
// A capitalised statement among them is a default for later entries, and so is no part of it.

import { ATTRIBUTE_SPELLINGS } from "../tables/attributes.js";
import { valueText } from "./canonical.js";
import { isCapitalised } from "./keywords.js";
import type { Statement } from "./statements.js";

/** A statement to be written. Its value is a list, parted by commas, as it would be typed. */
export interface Setting {
  readonly keyword: string;
  readonly value: string;
}

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

const INDENT = "  ";
/** Their values are pathnames, in which a comma is only a character. */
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
  /** @param statements Those of `source`, which has no error of syntax. */
  constructor(
    private readonly source: string,
    private readonly statements: readonly Statement[],
    private readonly opener: "personid" | "projectid",
  ) {}

  /** How many entries it has. */
  get count(): number {
    return this.statements.filter(({ keyword }) => keyword === this.opener).length;
  }

  has(name: string): boolean {
    return this.entry(name).length > 0;
  }

  /** The text with a new entry, just before `end`. */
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
   * The text with some of an entry's statements replaced. All those of a keyword give way to all
   * its settings, of which an empty one writes nothing. Attributes are merged with those written.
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

  private entry(name: string): Statement[] {
    const { statements, opener } = this;
    const first = statements.findIndex(
      ({ keyword, values }) => keyword === opener && values[0]?.text === name,
    );
    if (first < 0) return [];
    const next = statements.findIndex(({ keyword }, index) => index > first && keyword === opener);
    return statements.slice(first, next).filter(({ keyword = "" }) => !isCapitalised(keyword));
  }

  /** New statements after one: on lines of their own, if nothing but a comment follows it on its. */
  private additions(after: Statement | undefined, texts: readonly string[]): Edit[] {
    if (after === undefined || texts.length === 0) return [];
    const rest = /^[ \t]*(\/\*(?:(?!\*\/).)*\*\/[ \t]*)?(?=\n)/.exec(
      this.source.slice(after.end),
    )?.[0];
    const start = after.end + (rest?.length ?? 0);
    const separator = rest === undefined ? " " : `\n${INDENT}`;
    return [{ start, end: start, text: texts.map((text) => separator + text).join("") }];
  }

  /** A line that is left with nothing on it goes too, and so does a blank line that would double. */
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

/** What was written, less whatever the new lists speak of, and then those. */
function mergedAttributes(old: Statement | undefined, settings: readonly Setting[]): Setting {
  const bitOf = (item: string): number | undefined =>
    ATTRIBUTE_SPELLINGS.get(item.replace(/^\^/, "").toLowerCase());
  const wanted = settings.flatMap(({ value }) => itemsOf(value));
  const kept = itemsOf(old?.values.map(({ text }) => text).join("") ?? "").filter(
    (item) => bitOf(item) !== undefined && !wanted.some((other) => bitOf(other) === bitOf(item)),
  );
  return { keyword: "attributes", value: [...kept, ...wanted].join() };
}
