// A command's arguments: declared once, and from that both parsed and described.
//
// Operands are declared as they are shown: `PATH {FIRST {LAST}}` takes one to three, and `...`
// means any number. `(PERSON PROJECT|PERSON.PROJECT)` is either of two forms. A control argument
// is declared as its names, then the name of its value if it takes one: `-ring -rg N`.

import { nearest, printable } from "../emu/phrases.js";
import { Refusal } from "../emu/refusal.js";

export interface Syntax {
  readonly names: readonly [string, ...string[]];
  readonly operands?: string;
  /** Each declaration, with its meaning. */
  readonly controls?: Readonly<Record<string, string>>;
}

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
    for (let word = rest.pop(); word !== undefined; word = rest.pop()) {
      if (controls.length > 0 && /^-[a-z]/i.test(word)) this.takeControl(controls, word, rest);
      else this.operands.push(word);
    }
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

  private takeControl(controls: readonly Control[], word: string, rest: string[]): void {
    const control = controls.find(({ names }) => names.includes(word));
    if (control === undefined) {
      const near = nearest(
        word,
        controls.flatMap(({ names }) => names),
      );
      const hint = near === undefined ? "" : `; did you mean ${near}`;
      this.misused(`There is no control argument ${printable(word)}${hint}`);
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
