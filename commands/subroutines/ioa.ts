// Provides input and output for machine code. `ioa_` prints formatted text, `iox_` reads a typed
// line, and `cv_dec_` converts decimal digits to a number.

import { printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { numberFromSingle } from "../../emu/cpu/floating-format.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { octal, upperHalf, WORD_LIMIT } from "../../emu/words.js";
import { accWords } from "../../rings/machine-code/stored-values.js";
import type { NativeSubroutine } from "../../rings/native.js";
import { showText } from "../files/contents.js";
import { Shell } from "../shell.js";
import { CallArguments } from "./call-arguments.js";

/** Returns the value of a word as a two's complement integer. */
const signed = (word: number): number => (word < WORD_LIMIT / 2 ? word : word - WORD_LIMIT);

/**
 * The controls that print the next argument: as a string (`^a`), in decimal (`^d`), in octal
 * (`^o`), as a full octal word (`^w`), as a floating-point number (`^f`) or as a pointer (`^p`).
 */
const CONVERSIONS: Record<string, (given: CallArguments) => string> = {
  a: (given) => given.text(),
  d: (given) => String(signed(given.word())),
  o: (given) => octal(given.word()),
  w: (given) => octal(given.word(), 12),
  f: (given) => String(Number(numberFromSingle(given.word()).toPrecision(8))),
  p(given) {
    const [even = 0, odd = 0] = given.words(2);
    return `${octal(upperHalf(even))}|${octal(upperHalf(odd))}`;
  },
};

/** The controls that take no argument, and the character that each one prints. */
const REPEATED: Record<string, string> = { "/": "\n", "-": "\t", x: " ", "^": "^" };

/**
 * Returns the first argument with each `^` control replaced by its text. A number after the `^` is
 * a field width, as in `^5d`. In a control that takes no argument, it is a repeat count.
 */
function format(given: CallArguments): string {
  return given.text().replace(/\^(\d{0,3})(.?)/gsu, (control, digits: string, letter: string) => {
    const repeated = REPEATED[letter];
    if (repeated !== undefined) return repeated.repeat(Number(digits || 1));
    const text = CONVERSIONS[letter]?.(given);
    if (text === undefined)
      throw new Refusal("bad_argument", `ioa_ has no control ${printable(control)}`);
    return letter === "a" ? text.padEnd(Number(digits)) : text.padStart(Number(digits));
  });
}

const printing =
  (ending: string): NativeSubroutine =>
  (context, pointers) =>
    showText(Shell.of(context), format(new CallArguments(context, pointers)) + ending);

export const IOA: Record<string, NativeSubroutine> = { ioa_: printing("\n"), nnl: printing("") };

export const IOX: Record<string, NativeSubroutine> = {
  *get_line(context, pointers): Native<void> {
    const store = new CallArguments(context, pointers).place();
    store(accWords(yield* Shell.of(context).readLine()));
  },
};

export const CV: Record<string, NativeSubroutine> = {
  /** Converts a string of decimal digits, with an optional sign, to a word. */
  *cv_dec_(context, pointers): Native<void> {
    const given = new CallArguments(context, pointers);
    const text = given.text().trim();
    const word = (Number(text) + WORD_LIMIT) % WORD_LIMIT;
    if (!/^[-+]?\d+$/.test(text) || word < 0 || signed(word) !== Number(text)) {
      throw new Refusal(
        "bad_argument",
        "This is not a number that fits in a word",
        printable(text),
      );
    }
    given.place()([word]);
  },
};
