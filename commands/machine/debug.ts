// The `debug` command, which steps through machine code, stops at breakpoints, and shows or changes
// registers and words.
//
// The debugger is a watcher: a function that is called before each instruction of the program. A
// breakpoint is only an address in the debugger's own table. Setting one changes no word of the
// program, so it works even in a segment that other users share. A call through a gate into an
// inner ring is not watched, and counts as one step.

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

const REQUESTS = `b {ADDRESS}        set a breakpoint, or with no ADDRESS list them all
d ADDRESS          delete a breakpoint
s {N}              step N instructions      c    continue
l {ADDRESS} {N}    list N instructions      r    show the registers
x ADDRESS {N}      show N words in octal    t    trace the stack
set PLACE VALUE    set register a, q, x0 to x7 or ic, or the word at ADDRESS
q                  quit
An ADDRESS is an offset (17), a label (loop or loop+2), an offset from a base
register (sp|40), or a segment number and an offset (241|17). Numbers are
octal. Listed instructions are in the assembly language ALM, whose numbers are
decimal, so sp|32 in an instruction is the address sp|40.`;

/** How many instructions the request `l` lists when it is given no count. */
const DEFAULT_LIST_COUNT = 8;

/** Packs a segment number and an offset into one number, to be used as a key in a map. */
const keyOf = ({ segment, offset }: Pointer): number => segment * HALF_LIMIT + offset;

class Debugger {
  private readonly inspection: Inspection;
  private readonly breakpoints = new Map<number, Pointer>();
  /** How many instructions to run before the next stop, or 0 to run until a breakpoint. */
  private steps = 1;

  /** @param quitSignal The value to throw to end the program when the user quits. */
  constructor(
    private readonly shell: Shell,
    private readonly quitSignal: Unwind,
  ) {
    this.inspection = new Inspection(shell);
  }

  readonly watcher = (state: MachineState, condition?: Condition): Native<void> =>
    this.watch(state, condition);

  /**
   * Shows the next instruction, then reads and carries out requests. Returns true when the user
   * steps or continues, and false when the user quits.
   */
  *takeRequests(state: MachineState): Native<boolean> {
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

  /**
   * Decides whether to stop before an instruction: at a condition such as a fault, at a breakpoint,
   * or after the last step. A segment without labels, such as the linker's code or native code, is
   * stepped through without counting or stopping.
   */
  private *watch(state: MachineState, condition: Condition | undefined): Native<void> {
    const { inspection, shell } = this;
    const { segment, ic } = state.registers;
    if (condition !== undefined) yield* shell.print(conditionText(condition));
    else if (this.breakpoints.has(keyOf({ segment, offset: ic })))
      yield* shell.print("Breakpoint.");
    else if (this.steps === 0) return;
    else {
      const { labels } =
        inspection.cachedSymbols(segment) ?? (yield* inspection.symbolsOf(segment));
      if (labels.length === 0 || --this.steps > 0) return;
    }
    if (!(yield* this.takeRequests(state))) throw this.quitSignal;
  }

  /** Does the work and returns true, or prints its refusal and returns false. */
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
          return void this.setBreakpoint(yield* this.readableAddress(first, registers));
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
          count(second, DEFAULT_LIST_COUNT),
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

  /**
   * Returns the address that `text` names, after checking that the user may read the word there.
   * Without this check, breakpoints and `set ic` would let a user enter an execute-only segment at
   * places other than its entry points.
   */
  private *readableAddress(text: string, registers: MachineState["registers"]): Native<Pointer> {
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
      const { segment, offset } = yield* this.readableAddress(value, registers);
      if (segment !== registers.segment)
        throw badArgument("The address for ic must be in the running segment", value);
      registers.ic = offset;
    } else {
      const { segment, offset } = yield* this.inspection.address(place, registers);
      this.shell.context.memory.write(segment, offset, Float64Array.of(word(WORD_LIMIT - 1)));
    }
  }
}

/** Runs a program, named as `segment` or `segment$entry`, under the debugger. */
function* runWatched(shell: Shell, name: string, words: readonly string[]): Native<void> {
  const [segmentName = "", entry] = name.split("$");
  const quitSignal = new Unwind();
  try {
    const segment = yield* shell.call(hcs.find_command, segmentName);
    yield* shell.context.run(segment, words, {
      entry,
      watcher: new Debugger(shell, quitSignal).watcher,
    });
    yield* shell.print("The program has returned.");
  } catch (error) {
    if (error !== quitSignal) throw error;
  }
}

/**
 * Debugs the program that a fault or QUIT has suspended. If the user steps or continues, this
 * leaves the current command level as `start` does, with the debugger watching the program.
 */
function* examineSuspended(shell: Shell): Native<void> {
  const state = shell.context.suspended();
  if (state === undefined || shell.level === 1) {
    throw new Refusal(
      "not_done",
      "No program of this ring is suspended",
      "Name one to run: debug PROGRAM",
    );
  }
  const attached = new Debugger(shell, new Release(shell.level - 1));
  if (!(yield* attached.takeRequests(state))) return;
  state.watcher = attached.watcher;
  throw new Start();
}

export const debug: Command = {
  names: ["debug", "db"],
  summary: "run machine code a step at a time, or examine a fault",
  operands: "{PROGRAM {ARGUMENT...}}",
  details:
    "The debugger starts PROGRAM and stops at its first instruction. With no PROGRAM, it " +
    "examines the program that a fault or QUIT has suspended. It can read only what your own " +
    "ring can read. These are its requests:" +
    `\n\n${REQUESTS}`,
  run: (shell, { operands: [name, ...words] }) =>
    name === undefined ? examineSuspended(shell) : runWatched(shell, name, words),
};
