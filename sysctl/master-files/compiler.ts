// What the three compilers share: a file is defaults, and entries that each begin with a name.
//
// An entry starts as a copy of the defaults then in force, and lasts until the next one begins. An
// entry whose name is bad is opened all the same, so that its statements are checked and no error
// is laid at another's door. A language says only what its own statements mean.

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

export interface Language {
  /** As `A PMF`. */
  readonly title: string;
  readonly keywords: Keywords;
  readonly later: LaterKeywords;
  /** The keyword that begins an entry, and the form of its name. */
  readonly opener: string;
  readonly name: Form;
  /** What an entry stands for, as `user`. */
  readonly noun: string;
  /** Whether two entries whose names only look alike draw a warning. */
  readonly warnsOfLookAlikes?: boolean;
  readonly entryLimit: number;
  readonly byteLimit: number;
}

export interface Entry<Fields> {
  /** Undefined if it was refused. */
  readonly name: string | undefined;
  readonly opening: Statement;
  readonly fields: Fields;
  /** The last statement that it has of each keyword, sound or not. */
  readonly seen: Map<string, Statement>;
  /** It has a statement that could not be read, and that may be whatever it seems to lack. */
  hasUnreadStatement: boolean;
}

/** Takes the statements one by one. It is abstract in all that one language does alone. */
export abstract class Compiler<Fields, Value> {
  protected readonly read: ValueReader;
  protected readonly entries: Entry<Fields>[] = [];
  /** As for an entry, but of the capitalised statements and the whole file. */
  protected readonly seen = new Map<string, Statement>();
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

  /** The fields with which an entry begins. */
  protected abstract begin(name: string | undefined, opening: Statement): Fields;

  /** Takes any statement that acts, but the opener. A capitalised one has no `entry`. */
  protected abstract take(statement: Statement, entry: Entry<Fields> | undefined): void;

  /** Makes the checks that need the whole file. `end` is the offset of its last statement. */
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

  private reportMisplaced(statement: Statement, keyword: string): void {
    const { keywords, opener, noun } = this.language;
    const general = capitalised(keyword);
    this.misplaced = true;
    this.seen.set(general, this.seen.get(general) ?? statement);
    if (statement.damaged) return;
    const alternative = keywords.all.includes(general) ? `, or write "${general}" for all` : "";
    this.diagnostics.error(
      statement.start,
      `${keyword} speaks for one ${noun}, but there has been no ${opener} yet`,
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

  /** `name`, unless an earlier entry has it. */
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
  // Nothing has been read, so nothing is known to be fit to show.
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

/** The statements of a file, for a command that edits it. Only their syntax is checked. */
export function* parse(language: Language, source: string): Work<Compilation<Statement[]>> {
  const [statements, diagnostics] = yield* read(language, source);
  return diagnostics.compilation(statements);
}
