// What the runtime remembers of one run: the print line, the data, and the random numbers. The
// standard's rules for replies and for nonfatal exceptions are here too.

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

/** The greatest number of 53 bits that the exponent allows. */
const MACHINE_INFINITY = 2 ** 127 - 2 ** (127 - 53);

export const STRING_TOO_LONG = `A string variable holds at most ${STRING_LIMIT} bytes`;

export const overflows = (value: number): boolean =>
  Math.abs(value) > 1 && doubleFromNumber(value) === undefined;

/** @param kinds A `$` for each string that is wanted, and a `#` for each number. */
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

/** A sound reply, or else its problem. Curly quotes are quotes if the reply is sound only that way. */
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
  /** The command level at which it runs. Nothing that runs above it, after a QUIT, is part of it. */
  readonly level: number;
  /** The line of the latest call. */
  line = 0;
  private dataRead = 0;
  /** What INPUT has accepted and not yet assigned. */
  private reply: Datum[] = [];

  /** @param storage The number of the segment for its arrays and strings. */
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

  /** Reports an exception, and gives the value with which to go on. */
  *infinity(exception: string, sign: number): Native<number> {
    yield* this.report("Warning", `${exception}; machine infinity is used`);
    return sign < 0 ? -MACHINE_INFINITY : MACHINE_INFINITY;
  }

  *underflow(): Native<number> {
    yield* this.report("Warning", "Underflow; zero is used");
    return 0;
  }

  /** Any number, brought within the machine's range. */
  *fitted(value: number): Native<number> {
    if (doubleFromNumber(value) !== undefined) return value;
    return yield* overflows(value) ? this.infinity("Overflow", value) : this.underflow();
  }

  /** Asks until a whole reply is sound. Until then nothing is assigned. */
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

  /** The next item of the reply in hand, or with none of the DATA. */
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
      // The user has ended the line by typing it.
      this.printer.newline();
    }
  }
}
