// This module parses the text of an exec_com (a script of command lines) into statements.
// exec-com.ts runs the statements.
//
// The whole text is parsed before any argument is substituted into it. A syntax mistake is
// therefore found before anything has run, and an argument can never become a control statement
// such as `&goto`.

import { asMeant, withLookAlikeNote } from "../../base/look-alike-characters.js";
import { grouped, nearest, printable } from "../../base/phrases.js";
import { isRefusal, Refusal } from "../../base/refusal.js";
import { lineBreaker } from "../../base/saved-text.js";
import type { Work } from "../../base/work.js";
import type { HostMemory } from "../../rings/native.js";
import { badArgument } from "../arguments.js";
import { quoted, withQuotesDoubled } from "../listener/command-line.js";
import { Allowance } from "../listener/iteration.js";

/** The most characters in a line of an exec_com. A typed line has the same limit. */
const LINE_LIMIT = 4096;
/**
 * How deeply `&if` statements may nest. The parser recurses once for each `&if` inside a `&then` or
 * an `&else`.
 */
const IF_LIMIT = 64;
/** How many lines are parsed before other processes get a turn. */
const LINES_PER_STEP = 64;

const KEYWORDS = [
  "&if",
  "&then",
  "&else",
  "&goto",
  "&label",
  "&print",
  "&quit",
  "&return",
  "&command_line",
] as const;

/** A keyword and the text after it. A clause with no keyword is a command line. */
interface Clause {
  readonly line: number;
  readonly keyword: (typeof KEYWORDS)[number] | undefined;
  readonly text: string;
}

/** A clause that can be run. An `&if` also holds the statements of its two branches. */
export interface Statement extends Clause {
  readonly whenTrue?: Statement;
  readonly whenFalse?: Statement;
}

export interface Script {
  readonly statements: readonly Statement[];
  /** Maps each label's name to the index of its statement. */
  readonly labels: ReadonlyMap<string, number>;
}

/** The values of the parameters, such as `&1` and `&ec_name`, in one run of an exec_com. */
export interface Parameters {
  readonly name: string;
  readonly directory: string;
  readonly words: readonly string[];
}

/**
 * Matches a parameter. In one such as `&rf2`, the three groups are the kind of quoting, an `f` for
 * "this argument and all later ones", and the argument's number.
 */
const PARAMETER = /&(?:([qr]?)(f?)([1-9]\d*)|&|ec_name|ec_dir|n(?![a-z])|\w+)/g;
const QUOTING: Readonly<Record<string, (word: string) => string>> = {
  q: withQuotesDoubled,
  r: quoted,
};

/**
 * Returns the text with each parameter replaced by its value. The values are not searched for
 * further parameters.
 */
export function substituted(text: string, { name, directory, words }: Parameters): string {
  const allowance = new Allowance();
  const named = new Map([
    ["&&", "&"],
    ["&n", String(words.length)],
    ["&ec_name", name],
    ["&ec_dir", directory],
  ]);
  return text.replace(PARAMETER, (parameter, quoting = "", from = "", digits?: string) => {
    if (digits === undefined) return named.get(parameter) ?? refuseUnknownParameter(parameter);
    const index = Number(digits) - 1;
    const chosen = from === "" ? [words[index] ?? ""] : words.slice(index);
    return allowance.spend(chosen.map(QUOTING[quoting] ?? String).join(" "));
  });
}

function refuseUnknownParameter(word: string): never {
  if (KEYWORDS.some((keyword) => keyword === word))
    throw badArgument(`${word} must begin a line, or follow &then or &else`);
  const near = nearest(word, [...KEYWORDS, "&ec_name", "&ec_dir"]);
  const fix = near === undefined ? "to mean & itself, write &&" : `did you mean ${near}`;
  throw badArgument(`There is no ${word}; ${fix}`);
}

/** A refusal whose reason includes the number of the exec_com's line that caused it. */
export class LineRefusal extends Refusal {}

/**
 * Returns a refusal with the line number added, and with a note on any look-alike character in the
 * line's text. An error that is not a refusal is returned unchanged.
 */
export function atLine(line: number, path: string, error: unknown, text: string): unknown {
  if (!isRefusal(error)) return error;
  const reason = `Line ${line}: ${error.message.replace(/\.$/, "")}`;
  const { subject } = withLookAlikeNote(new Refusal(error.code, reason, path), text);
  return new LineRefusal(error.code, reason, subject);
}

/**
 * Replaces unusual line ends, such as Unicode's, with line feeds. Quoted strings, comments and the
 * text of `&print` may contain those characters, and are left unchanged.
 */
const withLineEnds = lineBreaker(
  /"[^"\n]*"|&(?:print|-| )(?:[^\n\x85\u2028\u2029\cZ]|[^\n](?!&)){0,4096}/,
);

/**
 * Corrects look-alike characters in a line's first word, if the corrected word is a keyword or
 * begins a comment.
 */
function withPlainKeyword(line: string): string {
  return line.replace(/^[\s\p{Cf}]*(\S*)/u, (_, word: string) => {
    const plain = asMeant(word);
    return plain.startsWith("&-") || KEYWORDS.some((keyword) => keyword === plain) ? plain : word;
  });
}

/**
 * Splits one line into clauses. `&then` and `&else` each become a separate clause, wherever they
 * are in the line. A comment has no clauses.
 */
function clausesOf(written: string, line: number): Clause[] {
  if (written.length > LINE_LIMIT)
    throw new Refusal("limit_reached", `A line has at most ${grouped(LINE_LIMIT)} characters`);
  const source = withPlainKeyword(written);
  if (/^\s*&(-|\s|$)/.test(source)) return [];
  const parts = source
    .split(/(?<=^|\s)(&then|&else)(?=\s|$)/)
    .map((part) => withPlainKeyword(part).trim());
  return parts
    .filter((part) => part !== "")
    .map((part) => {
      const keyword = KEYWORDS.find((one) => one === part.split(/\s/, 1)[0]);
      const text = part.slice(keyword?.length).trimStart();
      // This trial substitution refuses any unknown parameter before the exec_com starts to run.
      substituted(text, { name: "", directory: "", words: [] });
      return { line, keyword, text };
    });
}

/** Groups clauses into statements, by joining each `&if` to its `&then` and `&else` branches. */
class Reader {
  private next = 0;

  constructor(
    private readonly clauses: readonly Clause[],
    private readonly path: string,
  ) {}

  statement(depth = 0): Statement | undefined {
    const clause = this.clauses[this.next++];
    if (clause === undefined) return undefined;
    const { keyword, text } = clause;
    if (keyword === "&then" || keyword === "&else") this.refuse(clause, `${keyword} has no &if`);
    if (keyword === "&label" && depth > 0) this.refuse(clause, "&label must begin a line");
    if (keyword === "&quit" && text !== "") this.refuse(clause, "Nothing may follow &quit");
    if ((keyword === "&label" || keyword === "&goto") && text === "")
      this.refuse(clause, `${keyword} needs a name`);
    if (keyword !== "&if") return clause;

    if (depth === IF_LIMIT) this.refuse(clause, `&if nests at most ${IF_LIMIT} deep`);
    if (this.clauses[this.next]?.keyword !== "&then") this.refuse(clause, "&if has no &then");
    const whenTrue = this.branch("&then", depth);
    return { ...clause, whenTrue, whenFalse: this.branch("&else", depth) };
  }

  refuse({ line, text }: Clause, reason: string): never {
    throw atLine(line, this.path, badArgument(reason), text);
  }

  /**
   * Reads the branch that follows `&then` or `&else`. The branch must begin on the same line as its
   * keyword. Returns undefined if the branch is absent or empty.
   */
  private branch(keyword: "&then" | "&else", depth: number): Statement | undefined {
    const opening = this.clauses[this.next];
    if (opening?.keyword !== keyword) return undefined;
    const first = this.clauses[++this.next];
    const isEmpty = first?.line !== opening.line || first.keyword === "&else";
    return isEmpty ? undefined : this.statement(depth + 1);
  }
}

export function* readScript(source: string, path: string, hostMemory: HostMemory): Work<Script> {
  const clauses: Clause[] = [];
  for (const [index, line] of (yield* withLineEnds(source)).split("\n").entries()) {
    if (index % LINES_PER_STEP === LINES_PER_STEP - 1) yield;
    try {
      clauses.push(...clausesOf(line, index + 1));
    } catch (error) {
      throw atLine(index + 1, path, error, line);
    }
    hostMemory.holdAtLeast(source.length, clauses.length);
  }

  const reader = new Reader(clauses, path);
  const statements: Statement[] = [];
  const labels = new Map<string, number>();
  for (let one = reader.statement(); one !== undefined; one = reader.statement()) {
    if (one.keyword === "&label") {
      if (labels.has(one.text)) reader.refuse(one, `There are two labels ${printable(one.text)}`);
      labels.set(one.text, statements.length);
    }
    if (statements.push(one) % LINES_PER_STEP === 0) yield;
  }
  return { statements, labels };
}
