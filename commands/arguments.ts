// This module parses a command's arguments. Each command declares its arguments once, and the
// declaration is used both to parse a command line and to print the command's usage.
//
// An operand is an ordinary argument, such as a pathname. Operands are declared as the usage shows
// them. Braces mark what is optional, so `PATH {FIRST {LAST}}` takes one to three operands, and
// `...` means any number. `(PERSON PROJECT|PERSON.PROJECT)` means either of two forms. A control
// argument (an option) is declared as its names, followed by the name of its value if it takes one:
// `-ring -rg N`.
//
// A word such as `-long` is always taken as a control argument, and is refused if the command does
// not declare it. The exception is in free text, such as a MESSAGE or the ARGUMENTs of a program.

import { type ControlArgument, separateArguments } from "../base/control-arguments.js";
import { asMeant } from "../base/look-alike-characters.js";
import { nearest, printable } from "../base/phrases.js";
import { Refusal } from "../base/refusal.js";

/** The part of a command's declaration that says how the command is typed. */
export interface Syntax {
  /** The command's names. The long name comes first, and abbreviations follow it. */
  readonly names: readonly [string, ...string[]];
  readonly operands?: string;
  /** Maps the declaration of each control argument, such as `-ring -rg N`, to its help text. */
  readonly controls?: Readonly<Record<string, string>>;
  /**
   * Whether `-wd` (the working directory) may be typed in place of a PATH. The command then
   * receives `-wd` as an operand.
   */
  readonly takesWorkingDirectory?: boolean;
  /**
   * Whether any operand may begin with a hyphen. This is for commands such as `exists`, which a
   * script may use to test any word.
   */
  readonly takesAnyWord?: boolean;
}

export const isWorkingDirectory = (word: string): boolean =>
  ["-wd", "-working_dir", "-working_directory"].includes(word);

/**
 * Matches `-long`, Unix's `--long`, and the dashes that a word processor puts in place of a hyphen.
 */
const LOOKS_LIKE_CONTROL = /^(--?|[\u2010-\u2015\u2212])[a-z]/i;

/**
 * The length of the shortest misspelt word that gets a "did you mean" hint. Shorter words resemble
 * too many others.
 */
const SHORTEST_GUESSED = 4;

const operandNames = (declared: string): string[] => declared.match(/\w+/g) ?? [];

/**
 * Says whether the operand that comes after `earlier` is free text, which may begin with a hyphen.
 */
function isFreeText({ operands = "", takesAnyWord }: Syntax, earlier: readonly string[]): boolean {
  if (takesAnyWord) return true;
  const declared = operandNames(operands);
  // A login line and an operator's request are passed on whole, since system control parses them.
  if (declared.includes("LOGIN_ARGUMENT")) return true;
  if (declared[0] === "REQUEST") return earlier.length > 0;
  const first = declared.findIndex((name) => /^(WORD|MESSAGE|QUESTION|ARGUMENT|A)$/.test(name));
  return first >= 0 && earlier.length >= first;
}

/**
 * The length of the longest word that is checked for look-alike characters. No control argument is
 * longer.
 */
const CONTROL_LIMIT = 64;

function controlsOf({ controls = {} }: Syntax): ControlArgument[] {
  return Object.keys(controls).map((declaration) => {
    const words = declaration.split(" ");
    const names = words.filter((word) => word.startsWith("-"));
    return { names, valueName: words[names.length] };
  });
}

/**
 * Turns `–long`, as a word processor writes it, back into `-long`. A word that does not then match
 * a control argument is returned unchanged, because it may be text.
 */
function correctControl(controls: readonly ControlArgument[], word: string): string {
  const meant = word.length > CONTROL_LIMIT ? word : asMeant(word);
  return controls.some(({ names }) => names.includes(meant)) ? meant : word;
}

/** Says whether a word that the command does not declare as a control argument is an operand. */
function isOperand(syntax: Syntax, word: string, earlier: readonly string[]): boolean {
  if (!LOOKS_LIKE_CONTROL.test(word)) return true;
  if (syntax.takesWorkingDirectory && isWorkingDirectory(word)) {
    const declared = operandNames(syntax.operands ?? "");
    return (declared[earlier.length] ?? declared.at(-1)) === "PATH";
  }
  return isFreeText(syntax, earlier);
}

/** Returns the reason for refusing an undeclared control argument, with a hint if there is one. */
function unknownControlReason(syntax: Syntax, word: string): string {
  const known = controlsOf(syntax).flatMap(({ names }) => names);
  const plain = word.replace(/^[^a-z]+/i, "-").toLowerCase();
  const near =
    known.find((name) => name === plain) ??
    (plain.length < SHORTEST_GUESSED ? undefined : nearest(plain, known));
  const asName =
    /PATH/.test(syntax.operands ?? "") && known.length === 0
      ? `. For an entry of that name, write [wd]>${printable(word)}`
      : "";
  const hint = near === undefined ? asName : `; did you mean ${near}`;
  return `The control argument ${printable(word)} is not supported${hint}`;
}

/**
 * Returns the command's usage line. More than three control arguments appear as `{-control_args}`.
 */
export function usageOf(syntax: Syntax): string {
  const controls = controlsOf(syntax).map(({ names: [name], valueName }) =>
    valueName === undefined ? `{${name}}` : `{${name} ${valueName}}`,
  );
  const shown = controls.length > 3 ? ["{-control_args}"] : controls;
  return [syntax.names[0], syntax.operands ?? [], ...shown].flat().join(" ");
}

/** Returns the fewest and the most operands that any form of a declaration takes. */
function operandRange(declared: string): [least: number, most: number] {
  const [choice, forms] = /\(([^()]*)\)/.exec(declared) ?? [];
  if (choice !== undefined && forms !== undefined) {
    const ranges = forms.split("|").map((form) => operandRange(declared.replace(choice, form)));
    return [
      Math.min(...ranges.map(([least]) => least)),
      Math.max(...ranges.map(([, most]) => most)),
    ];
  }
  const count = (text: string): number => text.match(/[^\s{}]+/g)?.length ?? 0;
  const required = declared.replace(/\{.*\}/, "");
  return [count(required), declared.includes("...") ? Number.POSITIVE_INFINITY : count(declared)];
}

export const badArgument = (reason: string, subject = ""): Refusal =>
  new Refusal("bad_argument", reason, printable(subject));

/**
 * The parsed arguments of one command. The constructor refuses words that do not fit the command's
 * syntax.
 */
export class Arguments {
  readonly operands: string[];
  /** The values given for each control argument, by its long name. */
  private readonly given = new Map<string, string[]>();

  constructor(
    private readonly syntax: Syntax,
    words: readonly string[],
  ) {
    const controls = controlsOf(syntax);
    const { operands, given } = separateArguments(words, {
      controls,
      correct: (word) => correctControl(controls, word),
      isOperand: (word, earlier) => isOperand(syntax, word, earlier),
      unknownReason: (word) => unknownControlReason(syntax, word),
      refuse: (reason) => this.misused(reason),
    });
    this.operands = operands;
    for (const [{ names }, value] of given) {
      const [longName = ""] = names;
      const values = this.given.get(longName) ?? [];
      values.push(value);
      this.given.set(longName, values);
    }
    this.refuseCurlyQuotes();
    const [least, most] = operandRange(syntax.operands ?? "");
    if (this.operands.length < least) this.misused("Something is missing");
    if (this.operands.length > most) this.misused("There are too many arguments");
  }

  has(name: string): boolean {
    return this.given.has(name);
  }

  /**
   * Returns the value of a control argument. If it was given more than once, the last value counts.
   */
  value(name: string): string | undefined {
    return this.values(name).at(-1);
  }

  values(name: string): readonly string[] {
    return this.given.get(name) ?? [];
  }

  /** Returns an operand, and refuses the command line if that operand is missing. */
  operand(index: number): string {
    return this.operands[index] ?? this.misused("Something is missing");
  }

  /**
   * Returns the operands from index `first` on, in pairs. The last pair may lack its second word.
   */
  pairs(first = 0): [string, string | undefined][] {
    const operands = this.operands.slice(first);
    return operands.flatMap((one, index) => (index % 2 === 0 ? [[one, operands[index + 1]]] : []));
  }

  /** Refuses the command line, and shows the usage after the reason. */
  misused(reason: string): never {
    throw new Refusal("bad_argument", reason, `Usage: ${usageOf(this.syntax)}`);
  }

  /**
   * Refuses words in curly quotes. Curly quotes do not join words as straight quotes do, so
   * `create “my file”` would make two segments.
   */
  private refuseCurlyQuotes(): void {
    const { syntax, operands } = this;
    const first = operands.findIndex((word) => /^“[^”]*$/.test(word));
    if (first < 0 || isFreeText(syntax, operands.slice(0, first))) return;
    if (operands.slice(first).some((word) => /^[^“]*”$/.test(word)))
      this.misused('Curly quotes (U+201C and U+201D) do not join words. Type " in their place');
  }
}

/** Parses a whole number from 0 to `most`, written in `radix`. `what` names it in the refusal. */
export function numberIn(word: string, what: string, most: number, radix: 8 | 10 = 10): number {
  const value = (radix === 8 ? /^[0-7]+$/ : /^\d+$/).test(word) ? Number.parseInt(word, radix) : -1;
  if (value >= 0 && value <= most) return value;
  const kind = radix === 8 ? "an octal number" : "a number";
  throw badArgument(`${what} must be ${kind} from 0 to ${most.toString(radix)}`, word);
}
