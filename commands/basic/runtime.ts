// Implements `basic_runtime_`, the subroutines that a compiled Basic program calls for input,
// output, strings and mathematical functions. They are native code: TypeScript that runs inside the
// emulated machine.
//
// Every entry point takes the same arguments: the Basic line number, the value of the
// floating-point register EAQ, and up to two operands. If the entry point returns a number, the
// program loads it into EAQ. Like all native code in a user's ring, these subroutines have only the
// access that their caller has.

import { isRefusal, Refusal } from "../../base/refusal.js";
import { byteLength } from "../../base/utf8.js";
import { doubleFromNumber, numberFromDouble } from "../../emu/cpu/floating-format.js";
import { itsPair } from "../../emu/cpu/instruction.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { upperHalf } from "../../emu/words.js";
import { accWords } from "../../rings/machine-code/stored-values.js";
import type { Context, NativeSubroutine } from "../../rings/native.js";
import type { NativeCode } from "../../rings/native-segments.js";
import { systemControl } from "../../sysctl/gates.js";
import { CallArguments } from "../subroutines/call-arguments.js";
import { withDataNote } from "./data.js";
import { STRING_LIMIT } from "./declarations.js";
import { type Execution, STRING_TOO_LONG } from "./execution.js";
import { Fatal, fatal, NATIVE_FUNCTIONS, type NativeFunction, power } from "./mathematics.js";
import { numeral } from "./printer.js";

export const RUNTIME_NAME = "basic_runtime_";

/** The code of one entry point. `value` is the number that the program had in EAQ. */
type Body = (
  run: Execution,
  value: number,
  operands: CallArguments,
) => Native<number> | Native<void>;

/** Reads the next argument as a double-precision number. */
function numberIn(given: CallArguments): number {
  const [even = 0, odd = 0] = given.words(2);
  return numberFromDouble(even, odd);
}

const stringWords = (text: string): number[] =>
  byteLength(text) > STRING_LIMIT ? fatal(STRING_TOO_LONG) : accWords(text);

function* numberWords(run: Execution, value: number): Native<number[]> {
  return doubleFromNumber(yield* run.withinRange(value)) ?? [];
}

const FUNCTIONS = Object.fromEntries(
  Object.entries(NATIVE_FUNCTIONS).map(([name, apply]): [string, Body] => [
    name,
    function* (_, value): Native<number> {
      return apply(value);
    },
  ]),
) as Record<NativeFunction, Body>;

const BODIES = {
  ...FUNCTIONS,
  *power(run, base, operands): Native<number> {
    const exponent = numberIn(operands);
    if (base === 0 && exponent < 0) return yield* run.infinity("Zero to a negative power", 1);
    return power(base, exponent);
  },
  *RND(run): Native<number> {
    return run.random.next();
  },
  *randomize({ shell, random }): Native<void> {
    const { time, processorMicroseconds } = yield* shell.call(systemControl.own_status);
    for (const value of [time, processorMicroseconds]) random.stir(value);
  },

  // After an overflow the exponent of `value` has wrapped around, but its sign is still correct.
  overflow: (run, value) => run.infinity("Overflow", value),
  underflow: (run) => run.underflow(),
  divide_by_zero: (run, dividend) => run.infinity("Division by zero", dividend),
  fail: (_, value, operands) => fatal(operands.text().replace("^", numeral(Math.floor(value)))),

  print_number: ({ shell, printer }, value) => shell.write(printer.number(value)),
  print_string: ({ shell, printer }, _, operands) => shell.write(printer.string(operands.text())),
  print_zone: ({ shell, printer }) => shell.write(printer.zone()),
  print_newline: ({ shell, printer }) => shell.write(printer.newline()),
  *print_tab(run, value): Native<void> {
    const position = Math.round(value);
    if (position < 1) yield* run.report("Warning", "TAB is less than 1; TAB(1) is used");
    yield* run.shell.write(run.printer.tab(Math.max(1, position)));
  },

  input: (run, _, operands) => run.input(operands.text()),
  *read_number(run, _, operands): Native<void> {
    const { text, value } = run.nextDatum();
    if (value === undefined)
      fatal(withDataNote(`READ needs a number, but the next datum is the string "${text}"`, text));
    operands.place()(yield* numberWords(run, value));
  },
  *read_string(run, _, operands): Native<void> {
    operands.place()(stringWords(run.nextDatum().text));
  },
  *restore(run): Native<void> {
    run.restore();
  },

  *assign(_run, _value, operands): Native<void> {
    const store = operands.place();
    store(stringWords(operands.text()));
  },
  *compare(_run, _value, operands): Native<number> {
    const [left, right] = [operands.text(), operands.text()];
    return Number(left > right) - Number(left < right);
  },
  *find_storage(run, _, operands): Native<void> {
    operands.place()(itsPair(run.storage, 0));
  },
} satisfies Record<string, Body>;

export type Entry = keyof typeof BODIES;

/** The most recently started Basic run of each process, among those that have not ended. */
const executions = new WeakMap<Context, Execution | undefined>();

/** Runs the compiled program in segment number `object`, until it ends or has a fatal error. */
export function* execute(run: Execution, object: number): Native<void> {
  const { context } = run.shell;
  const suspended = executions.get(context);
  executions.set(context, run);
  try {
    yield* context.run(object, [], { generated: true });
    yield* run.shell.write(run.printer.freshLine());
  } catch (error) {
    if (!(error instanceof Fatal)) throw error;
    yield* run.report("Error", error.message);
  } finally {
    executions.set(context, suspended);
  }
}

/**
 * Returns a native subroutine that reads the common arguments, runs `body`, and stores any result.
 * The subroutine refuses a caller other than a running Basic program.
 */
const subroutineOf = (body: Body): NativeSubroutine =>
  function* (context, pointers) {
    const run = executions.get(context);
    if (run === undefined || run.level !== run.shell.level)
      throw new Refusal("bad_argument", "Only a running Basic program can call this", RUNTIME_NAME);
    try {
      const given = new CallArguments(context, pointers);
      run.line = upperHalf(given.word());
      const result = yield* body(run, numberIn(given), given);
      if (typeof result !== "number") return;
      new CallArguments(context, pointers.slice(1)).place()(yield* numberWords(run, result));
    } catch (error) {
      if (!isRefusal(error)) throw error;
      fatal(error.reason);
    }
  };

export const BASIC_RUNTIME: NativeCode = {
  name: RUNTIME_NAME,
  subroutines: Object.fromEntries(
    Object.entries(BODIES).map(([name, body]) => [name, subroutineOf(body)]),
  ),
};
