// The part that the compilers of all the master files share.
//
// A master file is a list of `keyword: value;` statements. One keyword, the opener, begins an entry
// and names it. A lower-case keyword sets a value in the current entry. A capitalised keyword sets
// a default, or a value for the whole file. An entry starts as a copy of the current defaults, and
// ends where the next entry begins.
//
// An entry with an invalid name is still opened. Its statements are then checked, and their errors
// are not blamed on the entry before it. Each language adds only the meaning of its own statements.

import { type Compilation, Diagnostics } from "../../base/diagnostics.js";
import { counted, grouped } from "../../base/phrases.js";
import { byteLength } from "../../base/utf8.js";
import type { Work } from "../../base/work.js";
import { lookAlikeMessage, NameShapes } from "../tables/look-alike-names.js";
import { capitalised, isCapitalised, type Keywords } from "./keywords.js";
import { type LaterKeywords, OF_LATER_MULTICS } from "./later-keywords.js";
import { withLookAlikesNamed } from "./lexer.js";
import { parseStatements, type Statement } from "./statements.js";
import { type Form, ValueReader, valueOffset } from "./values.js";

const STATEMENTS_PER_TURN = 32;

/** Describes one kind of master file. */
export interface Language {
  /** What messages call this kind of file at the start of a sentence, such as "A command table". */
  readonly title: string;
  readonly keywords: Keywords;
  /** The keywords from later Multics, which are checked and then ignored. */
  readonly later: LaterKeywords;
  /** The keyword that begins an entry, such as `personid`. */
  readonly opener: string;
  /** The form that an entry's name must have. */
  readonly name: Form;
  /** What messages call one entry, such as "user". */
  readonly noun: string;
  /** True if two entries whose names look alike cause a warning. */
  readonly warnsOfLookAlikes?: boolean;
  readonly entryLimit: number;
  readonly byteLimit: number;
}

export interface Entry<Fields> {
  /** The entry's name, or undefined if the name was invalid or was already used. */
  readonly name: string | undefined;
  readonly opening: Statement;
  readonly fields: Fields;
  /** The entry's last statement for each keyword, whether or not that statement was valid. */
  readonly seen: Map<string, Statement>;
  /**
   * True if one of the entry's statements could not be read. That statement may be the one that the
   * entry seems to lack, so no missing statement is reported.
   */
  hasUnreadStatement: boolean;
}

/** Compiles the statements one by one. Each language supplies the three abstract methods. */
export abstract class Compiler<Fields, Value> {
  protected readonly read: ValueReader;
  protected readonly entries: Entry<Fields>[] = [];
  /** The last statement for each capitalised keyword, whether or not that statement was valid. */
  protected readonly seen = new Map<string, Statement>();
  /** True if the file has a statement whose keyword could not even be guessed. */
  protected hasUnreadStatement = false;
  private readonly named = new Map<string, Statement>();
  private readonly shapes = new NameShapes();
  private misplaced = false;

  constructor(
    private readonly language: Language,
    protected readonly diagnostics: Diagnostics,
  ) {
    this.read = new ValueReader(diagnostics);
  }

  /** Returns the values with which a new entry starts. */
  protected abstract begin(name: string | undefined, opening: Statement): Fields;

  /**
   * Applies one statement. For a capitalised keyword, `entry` is undefined. This method is not
   * called for the opener, for `end`, or for the ignored keywords of later Multics.
   */
  protected abstract take(statement: Statement, entry: Entry<Fields> | undefined): void;

  /**
   * Makes the checks that need the whole file, and returns the compiled value. `end` is the offset
   * of the file's last statement.
   */
  protected abstract result(end: number): Work<Value>;

  *run(statements: readonly Statement[]): Work<Value> {
    const { diagnostics, language } = this;
    for (const [index, statement] of statements.entries()) {
      const reported = diagnostics.total;
      this.dispatch(statement);
      if ((index + 1) % STATEMENTS_PER_TURN === 0 || diagnostics.total > reported) yield;
    }
    const end = statements.at(-1)?.start ?? 0;
    if (this.entries.length === 0 && !this.misplaced) {
      const suggestion = `Add "${language.opener}: ${language.name.example};".`;
      diagnostics.error(end, `${language.title} needs at least one ${language.noun}`, suggestion);
    }
    return yield* this.result(end);
  }

  private dispatch(statement: Statement): void {
    const { keyword } = statement;
    if (keyword === "end") return;
    if (keyword === this.language.opener) this.open(statement);
    else if (keyword === undefined) {
      this.hasUnreadStatement = true;
      (this.entries.at(-1) ?? this.open(statement)).hasUnreadStatement = true;
    } else if (isCapitalised(keyword)) this.apply(statement, keyword, undefined);
    else {
      const entry = this.entries.at(-1);
      if (entry !== undefined) this.apply(statement, keyword, entry);
      else this.reportMisplaced(statement, keyword);
    }
  }

  private apply(statement: Statement, keyword: string, entry: Entry<Fields> | undefined): void {
    const subject = keyword.toLowerCase();
    const later = this.language.later[subject];
    if (later === undefined) this.take(statement, entry);
    else if (this.read.list(statement, later) !== undefined) {
      const message = `${keyword} does nothing here: ${OF_LATER_MULTICS}`;
      this.diagnostics.warnOnce(subject, statement.start, message);
    }
    (entry?.seen ?? this.seen).set(keyword, statement);
  }

  /** Reports a lower-case statement that comes before the first entry. */
  private reportMisplaced(statement: Statement, keyword: string): void {
    const { keywords, opener, noun } = this.language;
    const general = capitalised(keyword);
    this.misplaced = true;
    this.seen.set(general, this.seen.get(general) ?? statement);
    if (statement.damaged) return;
    const alternative = keywords.all.includes(general) ? `, or write "${general}" for all` : "";
    this.diagnostics.error(
      statement.start,
      `${keyword} applies to one ${noun}, but there has been no ${opener} yet`,
      `Move it after a ${opener} statement${alternative}.`,
    );
  }

  private open(opening: Statement): Entry<Fields> {
    const name = this.claim(opening, this.read.text(opening, this.language.name));
    const fields = this.begin(name, opening);
    const entry = { name, opening, fields, seen: new Map(), hasUnreadStatement: opening.damaged };
    this.entries.push(entry);
    return entry;
  }

  /**
   * Records a new entry's name and returns it. Returns undefined if an earlier entry has the name.
   */
  private claim(opening: Statement, name: string | undefined): string | undefined {
    if (name === undefined) return undefined;
    const { diagnostics, language, named } = this;
    const earlier = named.get(name);
    if (earlier !== undefined) {
      const message = `${name} already has an entry, on line ${diagnostics.lineOf(earlier.start)}`;
      diagnostics.error(valueOffset(opening), message, "Merge the two, or remove one.");
      return undefined;
    }
    if (named.size === language.entryLimit) {
      const most = counted(language.entryLimit, language.noun);
      diagnostics.error(
        opening.start,
        `${language.title} has at most ${most}, and this is one more`,
      );
    }
    named.set(name, opening);
    if (language.warnsOfLookAlikes) this.warnOfLookAlike(opening, name);
    return name;
  }

  private warnOfLookAlike(opening: Statement, name: string): void {
    const { diagnostics, shapes } = this;
    const other = shapes.lookAlike(name);
    shapes.add(name);
    if (other === undefined) return;
    const line = diagnostics.lineOf(this.named.get(other)?.start ?? 0);
    const suggestion = `${other} is on line ${line}. If they are one ${this.language.noun}, remove one entry.`;
    diagnostics.warn(valueOffset(opening), lookAlikeMessage(name, other), suggestion);
  }
}

function* read(language: Language, source: string): Work<[Statement[], Diagnostics]> {
  const { title, byteLimit } = language;
  if (source.length <= byteLimit && byteLength(source) <= byteLimit) {
    const diagnostics = yield* Diagnostics.open(source);
    return [yield* parseStatements(diagnostics, language.keywords), diagnostics];
  }
  const diagnostics = yield* Diagnostics.open(source.slice(0, byteLimit));
  // The text has not been parsed, so any of it could be a password. The message quotes none of it.
  diagnostics.hide({ start: 0, end: byteLimit });
  diagnostics.error(0, `${title} has at most ${grouped(byteLimit)} bytes, and this has more`);
  return [[], diagnostics];
}

export function* compile<Fields, Value>(
  language: Language,
  source: string,
  compilerFor: (diagnostics: Diagnostics) => Compiler<Fields, Value>,
): Work<Compilation<Value>> {
  const [statements, diagnostics] = yield* read(language, source);
  const value =
    statements.length === 0 ? undefined : yield* compilerFor(diagnostics).run(statements);
  return withLookAlikesNamed(diagnostics.compilation(value), diagnostics.source);
}

/** Returns a file's statements, for a command that edits the file. Only the syntax is checked. */
export function* parse(language: Language, source: string): Work<Compilation<Statement[]>> {
  const [statements, diagnostics] = yield* read(language, source);
  return diagnostics.compilation(statements);
}
