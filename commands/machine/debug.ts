// debug: breakpoints, stepping, and looking at machine code.
//
// It watches a run, which then goes an instruction at a time. So a breakpoint changes no word, and
// works in a segment that others share. A gate into an inner ring runs unwatched, as one step.

import { printable } from "../../base/phrases.js";
import { isRefusal, Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { HALF_LIMIT, HALF_MASK, octal, WORD_LIMIT } from "../../emu/words.js";
import { hcs } from "../../hierarchy/gates.js";
import { type Condition, type MachineState, type Pointer, Unwind } from "../../rings/native.js";
import { badArgument, numberIn } from "../arguments.js";
import type { Command } from "../command.js";
import { conditionText, Release, Start } from "../listener/listener.js";
import type { Shell } from "../shell.js";
import { Inspection, registerLines } from "./inspection.js";

const BREAKPOINT_LIMIT = 100;

const REQUESTS = `b {ADDRESS}        set a breakpoint, or list them
d ADDRESS          delete one
s {N}              step N instructions      c    continue
l {ADDRESS} {N}    list N instructions      r    show the registers
x ADDRESS {N}      show N words in octal    t    trace the stack
set PLACE VALUE    set a, q, x0 to x7, ic, or the word at an address
q                  quit
An ADDRESS is 17, loop, loop+2, sp|40 or 241|17. Numbers are octal, except in
an instruction, which is shown as ALM: its sp|32 is the address sp|40.`;

/** Instructions that `l` lists unless it is told. */
const LISTED = 8;

const keyOf = ({ segment, offset }: Pointer): number => segment * HALF_LIMIT + offset;

class Debugger {
  private readonly inspection: Inspection;
  private readonly breakpoints = new Map<number, Pointer>();
  /** Instructions to go before the next stop, or 0 to run on. */
  private steps = 1;

  /** @param abandonment What is thrown to end the program when the user quits. */
  constructor(
    private readonly shell: Shell,
    private readonly abandonment: Unwind,
  ) {
    this.inspection = new Inspection(shell);
  }

  readonly watcher = (state: MachineState, condition?: Condition): Native<void> =>
    this.watch(state, condition);

  /** Takes requests. It tells whether the program is to go on. */
  *converse(state: MachineState): Native<boolean> {
    const { shell } = this;
    const { segment, ic } = state.registers;
    yield* this.attempt(this.list({ segment, offset: ic }, 1));
    for (;;) {
      const [request = "", ...words] = (yield* shell.readLine("debug: ")).trim().split(/\s+/);
      if (request === "q" || request === "quit") return false;
      const resumes = ["s", "step", "c", "continue"].includes(request);
      if ((yield* this.attempt(this.perform(request, words, state))) && resumes) return true;
    }
  }

  /** The linker's sequences and native code are passed through without stopping. */
  private *watch(state: MachineState, condition: Condition | undefined): Native<void> {
    const { inspection, shell } = this;
    const { segment, ic } = state.registers;
    if (condition !== undefined) yield* shell.print(conditionText(condition));
    else if (this.breakpoints.has(keyOf({ segment, offset: ic })))
      yield* shell.print("Breakpoint.");
    else if (this.steps === 0) return;
    else {
      const { labels } = inspection.known(segment) ?? (yield* inspection.symbolsOf(segment));
      if (labels.length === 0 || --this.steps > 0) return;
    }
    if (!(yield* this.converse(state))) throw this.abandonment;
  }

  private *attempt(work: Native<void>): Native<boolean> {
    try {
      yield* work;
      return true;
    } catch (error) {
      if (!isRefusal(error)) throw error;
      yield* this.shell.complain("debug", error);
      return false;
    }
  }

  private *perform(
    request: string,
    [first, second]: readonly string[],
    { registers }: MachineState,
  ): Native<void> {
    const { inspection, shell, breakpoints } = this;
    const address = (): Native<Pointer> => inspection.address(first ?? "", registers);
    const count = (word: string | undefined, usual: number): number =>
      word === undefined ? usual : numberIn(word, "A count", HALF_MASK, 8);
    switch (request) {
      case "":
        return;
      case "s":
      case "step":
        this.steps = Math.max(1, count(first, 1));
        return;
      case "c":
      case "continue":
        this.steps = 0;
        return;
      case "b":
      case "break":
        if (first !== undefined)
          return void this.setBreakpoint(yield* this.inReadableCode(first, registers));
        for (const at of breakpoints.values()) yield* shell.print(yield* inspection.place(at));
        return;
      case "d":
      case "delete":
        if (!breakpoints.delete(keyOf(yield* address())))
          throw badArgument("There is no breakpoint there");
        return;
      case "l":
      case "list":
        return yield* this.list(
          first === undefined
            ? { segment: registers.segment, offset: registers.ic }
            : yield* address(),
          count(second, LISTED),
        );
      case "x":
        return yield* this.dump(yield* address(), count(second, 1));
      case "r":
      case "registers":
        return yield* shell.print(registerLines(registers));
      case "t":
      case "trace":
        return yield* shell.print(yield* inspection.stackTrace(registers));
      case "set":
        return yield* this.set(first ?? "", second ?? "", registers);
      case "?":
      case "help":
        return yield* shell.print(REQUESTS);
      default:
        throw new Refusal(
          "bad_argument",
          `There is no request ${printable(request)}`,
          "Type ? for the list.",
        );
    }
  }

  /** Stopping and steering an execute-only segment would enter it elsewhere than at its entries. */
  private *inReadableCode(text: string, registers: MachineState["registers"]): Native<Pointer> {
    const at = yield* this.inspection.address(text, registers);
    this.inspection.word(at);
    return at;
  }

  private setBreakpoint(at: Pointer): void {
    if (this.breakpoints.size === BREAKPOINT_LIMIT && !this.breakpoints.has(keyOf(at)))
      throw new Refusal("limit_reached", `There are at most ${BREAKPOINT_LIMIT} breakpoints`);
    this.breakpoints.set(keyOf(at), at);
  }

  private *list({ segment, offset }: Pointer, count: number): Native<void> {
    for (let at = offset; at < offset + count; at++) {
      yield* this.shell.print(yield* this.inspection.instructionLine({ segment, offset: at }));
      yield;
    }
  }

  private *dump({ segment, offset }: Pointer, count: number): Native<void> {
    for (let at = offset; at < offset + count; at++) {
      yield* this.shell.print(
        `${octal(segment)}|${octal(at, 6)}  ${octal(this.inspection.word({ segment, offset: at }), 12)}`,
      );
      yield;
    }
  }

  private *set(place: string, value: string, registers: MachineState["registers"]): Native<void> {
    const word = (most: number): number => numberIn(value, "The value", most, 8);
    if (place === "a" || place === "q") registers[place] = word(WORD_LIMIT - 1);
    else if (/^x[0-7]$/.test(place)) registers.x[Number(place[1])] = word(HALF_MASK);
    else if (place === "ic") {
      const { segment, offset } = yield* this.inReadableCode(value, registers);
      if (segment !== registers.segment)
        throw badArgument("The address for ic must be in the running segment", value);
      registers.ic = offset;
    } else {
      const { segment, offset } = yield* this.inspection.address(place, registers);
      this.shell.context.memory.write(segment, offset, Float64Array.of(word(WORD_LIMIT - 1)));
    }
  }
}

function* runWatched(shell: Shell, name: string, words: readonly string[]): Native<void> {
  const [segmentName = "", entry] = name.split("$");
  const abandonment = new Unwind();
  try {
    const segment = yield* shell.call(hcs.find_procedure, segmentName);
    yield* shell.context.run(segment, words, {
      entry,
      watcher: new Debugger(shell, abandonment).watcher,
    });
    yield* shell.print("The program has returned.");
  } catch (error) {
    if (error !== abandonment) throw error;
  }
}

/** Going on means leaving this command level, as `start` does, with the debugger now watching. */
function* examineSuspended(shell: Shell): Native<void> {
  const state = shell.context.suspended();
  if (state === undefined || shell.level === 1) {
    throw new Refusal(
      "not_done",
      "No program of this ring is suspended",
      "Name one to run: debug PROGRAM",
    );
  }
  const watching = new Debugger(shell, new Release(shell.level - 1));
  if (!(yield* watching.converse(state))) return;
  state.watcher = watching.watcher;
  throw new Start();
}

export const debug: Command = {
  names: ["debug", "db"],
  summary: "run machine code a step at a time, or examine a fault",
  operands: "{PROGRAM {ARGUMENT...}}",
  details: `It stops at the PROGRAM's first instruction. With none, it takes up the program that a fault or QUIT has suspended. It sees only what your own ring can.\n\n${REQUESTS}`,
  run: (shell, { operands: [name, ...words] }) =>
    name === undefined ? examineSuspended(shell) : runWatched(shell, name, words),
};
