// A command's arguments: declared once, and from that both parsed and described.
//
// Operands are declared as they are shown: `PATH {FIRST {LAST}}` takes one to three, and `...`
// means any number. `(PERSON PROJECT|PERSON.PROJECT)` is either of two forms. A control argument
// is declared as its names, then the name of its value if it takes one: `-ring -rg N`.
//
// A word such as `-long` is always a control argument, and is refused if the command has no such
// one. The exception is free text, such as a MESSAGE or the ARGUMENTs of a program.

import { asMeant } from "../base/look-alike-characters.js";
import { nearest, printable } from "../base/phrases.js";
import { Refusal } from "../base/refusal.js";

export interface Syntax {
  readonly names: readonly [string, ...string[]];
  readonly operands?: string;
  /** Each declaration, with its meaning. */
  readonly controls?: Readonly<Record<string, string>>;
  /** Whether `-wd` may stand for a PATH. The command then finds it among the operands. */
  readonly takesWorkingDirectory?: boolean;
  /** Whether every word is an operand, even one that begins with a hyphen. An exec_com may test any word. */
  readonly takesAnyWord?: boolean;
}

export const isWorkingDirectory = (word: string): boolean =>
  ["-wd", "-working_dir", "-working_directory"].includes(word);

/** This includes Unix's `--long`, and the dashes that a word processor puts in place of a hyphen. */
const CONTROL = /^(--?|[\u2010-\u2015\u2212])[a-z]/i;

/** A shorter word is one letter away from too many control arguments for a guess to help. */
const SHORTEST_GUESSED = 4;

const operandNames = (declared: string): string[] => declared.match(/\w+/g) ?? [];

/** Whether the operand that comes after `earlier` is free text, which may begin with a hyphen. */
function isFreeText({ operands = "", takesAnyWord }: Syntax, earlier: readonly string[]): boolean {
  if (takesAnyWord) return true;
  const declared = operandNames(operands);
  // System control parses a login line and an operator's request, with their control arguments.
  if (declared.includes("LOGIN_ARGUMENT")) return true;
  if (declared[0] === "REQUEST") return earlier.length > 0;
  const first = declared.findIndex((name) => /^(WORD|MESSAGE|QUESTION|ARGUMENT|A)$/.test(name));
  return first >= 0 && earlier.length >= first;
}

/** No control argument has more characters. */
const CONTROL_LIMIT = 64;

interface Control {
  readonly names: readonly string[];
  readonly valueName: string | undefined;
}

function controlsOf({ controls = {} }: Syntax): Control[] {
  return Object.keys(controls).map((declaration) => {
    const words = declaration.split(" ");
    const names = words.filter((word) => word.startsWith("-"));
    return { names, valueName: words[names.length] };
  });
}

/** A word processor turns `-long` into `–long`. Any other word stays as it is, since it may be text. */
function controlAsMeant(controls: readonly Control[], word: string): string {
  const meant = word.length > CONTROL_LIMIT ? word : asMeant(word);
  return controls.some(({ names }) => names.includes(meant)) ? meant : word;
}

export function usageOf(syntax: Syntax): string {
  const controls = controlsOf(syntax).map(({ names: [name], valueName }) =>
    valueName === undefined ? `{${name}}` : `{${name} ${valueName}}`,
  );
  const shown = controls.length > 3 ? ["{-control_args}"] : controls;
  return [syntax.names[0], syntax.operands ?? [], ...shown].flat().join(" ");
}

/** The fewest and the most operands that any form of a declaration takes. */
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

export class Arguments {
  readonly operands: string[] = [];
  /** By long name, with each value given. */
  private readonly given = new Map<string, string[]>();

  constructor(
    private readonly syntax: Syntax,
    words: readonly string[],
  ) {
    const controls = controlsOf(syntax);
    const rest = words.toReversed();
    for (let typed = rest.pop(); typed !== undefined; typed = rest.pop()) {
      const word = controlAsMeant(controls, typed);
      if (this.isControl(controls, word)) this.takeControl(controls, word, rest);
      else this.operands.push(word);
    }
    this.refuseCurlyQuotes();
    const [least, most] = operandRange(syntax.operands ?? "");
    if (this.operands.length < least) this.misused("Something is missing");
    if (this.operands.length > most) this.misused("There are too many arguments");
  }

  has(name: string): boolean {
    return this.given.has(name);
  }

  /** The last one, if it was given more than once. */
  value(name: string): string | undefined {
    return this.values(name).at(-1);
  }

  values(name: string): readonly string[] {
    return this.given.get(name) ?? [];
  }

  /** An operand that the declaration requires. */
  operand(index: number): string {
    return this.operands[index] ?? this.misused("Something is missing");
  }

  /** The operands from `first` on, two by two. The second of the last pair may be missing. */
  pairs(first = 0): [string, string | undefined][] {
    const operands = this.operands.slice(first);
    return operands.flatMap((one, index) => (index % 2 === 0 ? [[one, operands[index + 1]]] : []));
  }

  misused(reason: string): never {
    throw new Refusal("bad_argument", reason, `Usage: ${usageOf(this.syntax)}`);
  }

  /** Curly quotes do not join words, so `create “my file”` would make two segments. */
  private refuseCurlyQuotes(): void {
    const { syntax, operands } = this;
    const first = operands.findIndex((word) => /^“[^”]*$/.test(word));
    if (first < 0 || isFreeText(syntax, operands.slice(0, first))) return;
    if (operands.slice(first).some((word) => /^[^“]*”$/.test(word)))
      this.misused('Curly quotes (U+201C and U+201D) do not join words. Type " in their place');
  }

  private isControl(controls: readonly Control[], word: string): boolean {
    const { syntax, operands } = this;
    if (!CONTROL.test(word)) return false;
    if (controls.some(({ names }) => names.includes(word))) return true;
    if (syntax.takesWorkingDirectory && isWorkingDirectory(word)) {
      const declared = operandNames(syntax.operands ?? "");
      return (declared[operands.length] ?? declared.at(-1)) !== "PATH";
    }
    return !isFreeText(syntax, operands);
  }

  private takeControl(controls: readonly Control[], word: string, rest: string[]): void {
    const control = controls.find(({ names }) => names.includes(word));
    if (control === undefined) {
      const known = controls.flatMap(({ names }) => names);
      const plain = word.replace(/^[^a-z]+/i, "-").toLowerCase();
      const near =
        known.find((name) => name === plain) ??
        (plain.length < SHORTEST_GUESSED ? undefined : nearest(plain, known));
      const asName =
        /PATH/.test(this.syntax.operands ?? "") && known.length === 0
          ? `. For an entry of that name, write [wd]>${printable(word)}`
          : "";
      const hint = near === undefined ? asName : `; did you mean ${near}`;
      this.misused(`The control argument ${printable(word)} is not supported${hint}`);
    }
    const [name = word] = control.names;
    const value = control.valueName === undefined ? "" : rest.pop();
    if (value === undefined) this.misused(`${word} must be followed by ${control.valueName}`);
    const values = this.given.get(name) ?? [];
    values.push(value);
    this.given.set(name, values);
  }
}

/** A whole number from 0 to `most`, written in `radix`. */
export function numberIn(word: string, what: string, most: number, radix: 8 | 10 = 10): number {
  const value = (radix === 8 ? /^[0-7]+$/ : /^\d+$/).test(word) ? Number.parseInt(word, radix) : -1;
  if (value >= 0 && value <= most) return value;
  const kind = radix === 8 ? "an octal number" : "a number";
  throw badArgument(`${what} must be ${kind} from 0 to ${most.toString(radix)}`, word);
}
