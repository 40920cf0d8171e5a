// The text of an exec_com, read into statements. Nothing here runs one.
//
// The whole text is read before any argument is put into it. So a mistake is found before anything
// has run, and no argument can become a control statement.

import { asMeant, withLookAlikeNote } from "../../base/look-alike-characters.js";
import { grouped, nearest, printable } from "../../base/phrases.js";
import { isRefusal, Refusal } from "../../base/refusal.js";
import { lineBreaker } from "../../base/saved-text.js";
import type { Work } from "../../base/work.js";
import type { HostMemory } from "../../rings/native.js";
import { badArgument } from "../arguments.js";
import { quoted, withQuotesDoubled } from "../listener/command-line.js";
import { Allowance } from "../listener/iteration.js";

/** That of a typed line. */
const LINE_LIMIT = 4096;
/** Each `&if` within a `&then` or an `&else` is a recursion in reading it. */
const IF_LIMIT = 64;
/** Lines read between offers of the processor. */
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

/** A keyword and the text after it. A command has no keyword. */
interface Clause {
  readonly line: number;
  readonly keyword: (typeof KEYWORDS)[number] | undefined;
  readonly text: string;
}

export interface Statement extends Clause {
  readonly whenTrue?: Statement;
  readonly whenFalse?: Statement;
}

export interface Script {
  readonly statements: readonly Statement[];
  /** The index of each label's statement. */
  readonly labels: ReadonlyMap<string, number>;
}

/** What the parameters stand for in one run. */
export interface Parameters {
  readonly name: string;
  readonly directory: string;
  readonly words: readonly string[];
}

const PARAMETER = /&(?:([qr]?)(f?)([1-9]\d*)|&|ec_name|ec_dir|n(?![a-z])|\w+)/g;
const QUOTING: Readonly<Record<string, (word: string) => string>> = {
  q: withQuotesDoubled,
  r: quoted,
};

/** The text with each parameter replaced. What is put in is not looked at again. */
export function substituted(text: string, { name, directory, words }: Parameters): string {
  const allowance = new Allowance();
  const named = new Map([
    ["&&", "&"],
    ["&n", String(words.length)],
    ["&ec_name", name],
    ["&ec_dir", directory],
  ]);
  return text.replace(PARAMETER, (parameter, quoting = "", from = "", digits?: string) => {
    if (digits === undefined) return named.get(parameter) ?? unknown(parameter);
    const index = Number(digits) - 1;
    const chosen = from === "" ? [words[index] ?? ""] : words.slice(index);
    return allowance.spend(chosen.map(QUOTING[quoting] ?? String).join(" "));
  });
}

function unknown(word: string): never {
  if (KEYWORDS.some((keyword) => keyword === word))
    throw badArgument(`${word} must begin a line, or follow &then or &else`);
  const near = nearest(word, [...KEYWORDS, "&ec_name", "&ec_dir"]);
  const mend = near === undefined ? "to mean & itself, write &&" : `did you mean ${near}`;
  throw badArgument(`There is no ${word}; ${mend}`);
}

/** A refusal that says where in an exec_com it happened. */
export class LineRefusal extends Refusal {}

/** A refusal, with its line and any look-alike in that line's text. Anything else is left as it is. */
export function atLine(line: number, path: string, error: unknown, text: string): unknown {
  if (!isRefusal(error)) return error;
  const reason = `Line ${line}: ${error.message.replace(/\.$/, "")}`;
  const { subject } = withLookAlikeNote(new Refusal(error.code, reason, path), text);
  return new LineRefusal(error.code, reason, subject);
}

/** Strings, comments and the text of `&print` run to LF, whatever other line ends they hold. */
const withLineEnds = lineBreaker(
  /"[^"\n]*"|&(?:print|-| )(?:[^\n\x85\u2028\u2029\cZ]|[^\n](?!&)){0,4096}/,
);

/** The line with its first word as it was meant, if that is a keyword or opens a comment. */
function withPlainKeyword(line: string): string {
  return line.replace(/^[\s\p{Cf}]*(\S*)/u, (_, word: string) => {
    const plain = asMeant(word);
    return plain.startsWith("&-") || KEYWORDS.some((keyword) => keyword === plain) ? plain : word;
  });
}

/** `&then` and `&else` each make a clause of their own, wherever they stand. */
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
      // Substituting nothing shows whether every parameter is a real one.
      substituted(text, { name: "", directory: "", words: [] });
      return { line, keyword, text };
    });
}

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

  /** A branch is what follows its keyword on the same line, which may be nothing. */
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
