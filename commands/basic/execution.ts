// Holds the state of one run of a Basic program: the print position, the next DATA item and the
// random number generator.
//
// This module also applies the rules of the Minimal BASIC standard (ECMA-55) for replies to INPUT
// and for nonfatal exceptions. A nonfatal exception, such as an overflow, prints a warning, and the
// program continues with a substitute value.

import { counted, printable } from "../../base/phrases.js";
import { isRefusal } from "../../base/refusal.js";
import { byteLength } from "../../base/utf8.js";
import { doubleFromNumber } from "../../emu/cpu/floating-format.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import type { Shell } from "../shell.js";
import { type Datum, dataIn, withDataNote } from "./data.js";
import { STRING_LIMIT } from "./declarations.js";
import { fatal, RandomNumbers } from "./mathematics.js";
import { Printer } from "./printer.js";

/** The largest number with 53 significant bits that the 645's exponent allows. */
const MACHINE_INFINITY = 2 ** 127 - 2 ** (127 - 53);

export const STRING_TOO_LONG = `A string variable holds at most ${STRING_LIMIT} bytes`;

/** Returns true if a number is too large, rather than too small, for the 645. */
export const overflows = (value: number): boolean =>
  Math.abs(value) > 1 && doubleFromNumber(value) === undefined;

/**
 * Returns the reason why a reply to INPUT is unacceptable, or undefined if it is acceptable.
 *
 * @param kinds One character for each variable to be read: `$` for a string, `#` for a number.
 */
function replyProblem(reply: readonly Datum[], kinds: string): string | undefined {
  if (reply.length !== kinds.length) {
    const wanted = counted(kinds.length, "item");
    return `Too ${reply.length < kinds.length ? "little" : "much"} input: ${wanted} wanted`;
  }
  const problems = reply.map(({ text, value }, index) => {
    if (kinds[index] === "$") return byteLength(text) > STRING_LIMIT ? STRING_TOO_LONG : undefined;
    if (value === undefined) return `Item ${index + 1} must be a number`;
    return overflows(value) ? `Item ${index + 1} is too large, and would overflow` : undefined;
  });
  return problems.find((problem) => problem !== undefined);
}

/**
 * Returns the items of a valid reply to INPUT, or else a message about its problem. Curly quotes
 * are treated as quotes only if the reply is not valid otherwise.
 */
function replyIn(line: string, kinds: string): Datum[] | string {
  const read = (curled: boolean): Datum[] | string => {
    const reply = dataIn(line, curled);
    return typeof reply === "string" ? reply : (replyProblem(reply, kinds) ?? reply);
  };
  const asTyped = read(false);
  if (typeof asTyped !== "string") return asTyped;
  const curled = read(true);
  return typeof curled === "string" ? withDataNote(asTyped, line) : curled;
}

export class Execution {
  readonly printer = new Printer();
  readonly random = new RandomNumbers();
  /**
   * The command level at which the program runs. After a QUIT, the user's commands run at a higher
   * level, and are not part of this run.
   */
  readonly level: number;
  /** The number of the Basic line that last called the runtime, for use in messages. */
  line = 0;
  private dataRead = 0;
  /** The items that INPUT has accepted but has not yet assigned to variables. */
  private reply: Datum[] = [];

  /** @param storage The number of the segment that holds the program's arrays and strings. */
  constructor(
    readonly shell: Shell,
    private readonly data: readonly Datum[],
    readonly storage: number,
  ) {
    this.level = shell.level;
  }

  report(severity: "Warning" | "Error", message: string): Native<void> {
    const start = this.printer.freshLine();
    return this.shell.write(`${start}${severity} in line ${this.line}: ${printable(message)}.\n`);
  }

  /** Prints a warning, and returns the largest number of the given sign as a substitute. */
  *infinity(exception: string, sign: number): Native<number> {
    yield* this.report("Warning", `${exception}; machine infinity is used`);
    return sign < 0 ? -MACHINE_INFINITY : MACHINE_INFINITY;
  }

  *underflow(): Native<number> {
    yield* this.report("Warning", "Underflow; zero is used");
    return 0;
  }

  /** Returns the value if the 645 can hold it. Otherwise warns, and returns a substitute. */
  *withinRange(value: number): Native<number> {
    if (doubleFromNumber(value) !== undefined) return value;
    return yield* overflows(value) ? this.infinity("Overflow", value) : this.underflow();
  }

  /** Asks the user until the whole reply is valid. No variable is assigned before then. */
  *input(kinds: string): Native<void> {
    for (;;) {
      const reply = yield* this.ask(kinds);
      if (typeof reply !== "string") {
        this.reply = reply;
        return;
      }
      yield* this.report("Warning", `${reply}. Type the whole reply again`);
    }
  }

  /** Returns the next item of the reply to INPUT if any remain, or else the next DATA item. */
  nextDatum(): Datum {
    return this.reply.shift() ?? this.data[this.dataRead++] ?? fatal("Out of data");
  }

  restore(): void {
    this.dataRead = 0;
  }

  private *ask(kinds: string): Native<Datum[] | string> {
    try {
      return replyIn(yield* this.shell.readLine("? "), kinds);
    } catch (error) {
      if (!isRefusal(error, "limit_reached")) throw error;
      return error.reason;
    } finally {
      // The user's own newline has moved the terminal to a new line, so only reset the column.
      this.printer.newline();
    }
  }
}
