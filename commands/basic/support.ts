// Generates the machine code that every Basic program needs: its entry and exit, its calls of the
// runtime (runtime.ts), and the routines that round a result or handle an overflow.
//
// Values are computed in EAQ, the floating-point register. E holds the exponent, and the 36-bit
// registers A and Q together hold the mantissa (the digits). The 645 drops the bits of a result
// that do not fit, which would make INT(.3*10) equal 2. The generated code therefore rounds each
// result to a sign and 53 bits. The other 18 bits, which are the lower half of Q, become zero.
//
// An overflow normally causes a fault, which stops the program. The entry code turns that fault off
// with the processor's overflow mask. An overflow then only sets an indicator (a condition flag),
// which the generated code tests after each arithmetic operation.
//
// Three base registers, which hold pointers, lead to the program's data:
//
//     lp   the static data, which holds simple numeric variables and intermediate results
//     bp   the storage segment, which holds arrays and strings
//     sp   the stack frame
//
// The stack frame has these parts, in order:
//
//     header            the saved registers and pointers that every stack frame begins with
//     argument list     pointers to the arguments of a call of the runtime
//     line              the number of the Basic line that is running, stored for such a call
//     value             a copy of EAQ, stored before the call and loaded again after it
//     storage pointer   the address of the storage segment
//     GOSUB stack       the return address of each GOSUB that has not yet returned

import { grouped } from "../../base/phrases.js";
import type { Work } from "../../base/work.js";
import { Tag } from "../../emu/cpu/instruction.js";
import { Indicator } from "../../emu/cpu/registers.js";
import { HALF_LIMIT, HALF_MASK } from "../../emu/words.js";
import { childPath, SYSTEM_LIBRARY } from "../../hierarchy/names/pathname.js";
import { Base, Frame } from "../../rings/machine-code/calling-sequence.js";
import {
  type Address,
  argumentListWords,
  callWords,
  frameSize,
  RETURN_WORDS,
  saveWords,
} from "../../rings/machine-code/sequences.js";
import { type Code, dl, du, Label, lazily, plus, through } from "./code.js";
import { type Declarations, NUMBER_WORDS } from "./declarations.js";
import { type Entry, RUNTIME_NAME } from "./runtime.js";

/** The numbers of the index registers that compiled Basic uses, named by purpose. */
export enum X {
  scratch = 0,
  /** Holds the offset in the storage segment of the array element or string being used. */
  element = 2,
  gosubDepth = 5,
  /** Holds the number of the Basic line that is running. */
  line = 6,
  /**
   * Holds the return address of this module's routines. One register is enough: they never nest.
   */
  back = 7,
}

/**
 * How deeply GOSUBs may nest. Their return addresses are kept in the stack frame, where the user
 * cannot reach them by any pathname.
 */
const GOSUB_LIMIT = 4096;

/** Each call of the runtime passes four arguments: the line number, EAQ and two operands. */
const ARGUMENTS = 4;
const FIRST_OPERAND = 2;

const local = (offset: number): Address => ({ base: Base.sp, address: Frame.locals + offset });
const argument = (index: number): Address => local(argumentListWords(index));
const LIST = local(0);
const LINE = argument(ARGUMENTS);
const VALUE = argument(ARGUMENTS + 1);
const STORAGE = argument(ARGUMENTS + 2);
const STACK_OFFSET = argumentListWords(ARGUMENTS + 3);
const STACK_TOP = { ...local(STACK_OFFSET), tag: Tag.x0 + X.gosubDepth };

/** The address of the word in the storage segment that the register `X.element` selects. */
export const ELEMENT: Address = { ...plus(X.element), base: Base.bp };

export class Support {
  /** The label to which the program jumps in order to end. */
  readonly exit = new Label();
  private readonly rounding = { nearest: new Label(), backward: new Label() };
  /** Functions that generate the routines requested so far. They run after the program's code. */
  private readonly pendingRoutines: (() => void)[] = [];

  /** Returns the label of the routine that calls the named entry point of the runtime. */
  readonly entry = lazily((name: Entry) => this.routine(() => this.callOut(name)));

  /**
   * Returns the label of a routine that ends the run with an error message. A `^` in the message is
   * replaced by the value in EAQ, rounded down to an integer.
   */
  readonly failure = lazily((message: string) =>
    this.routine(() => this.call("fail", this.code.string(message))),
  );

  constructor(private readonly code: Code) {}

  /** Generates the entry code, which makes the stack frame and prepares the storage segment. */
  begin({ words, numberWords }: Declarations): void {
    const { code } = this;
    code.words(saveWords(frameSize(STACK_OFFSET + GOSUB_LIMIT)));
    code.op("ldi", dl(Indicator.overflowMask));
    code.op(`eax${X.gosubDepth}`, { address: 0 });
    code.op("lda", du(2 * ARGUMENTS));
    code.op("sta", LIST);
    for (const [index, address] of [LINE, VALUE, VALUE, VALUE].entries())
      this.point(argument(index), address);
    if (words === 0) return;
    this.call("find_storage", STORAGE);
    code.op("eapbp", through(STORAGE));
    if (numberWords > 0) this.clearArrays(numberWords);
  }

  /** Generates the exit code, followed by the shared routines. */
  *end(): Work {
    this.code.place(this.exit);
    this.code.words(RETURN_WORDS);
    this.round();
    for (const routine of this.pendingRoutines) yield void routine();
  }

  /** Generates a call of the runtime, with up to two operands that are passed by address. */
  call(name: Entry, ...operands: readonly Address[]): void {
    for (const [index, operand] of operands.entries())
      this.point(argument(FIRST_OPERAND + index), operand);
    this.code.op(`tsx${X.back}`, this.entry(name));
  }

  /** Generates code that stores, at `pointer`, a pointer to `address`. */
  point(pointer: Address, address: Address): void {
    this.code.op("eapap", address);
    this.code.op("stpap", pointer);
  }

  /**
   * Generates an arithmetic instruction, with the code that rounds its result and handles overflow,
   * underflow and division by zero. EAQ always holds a valid number afterwards.
   */
  operate(mnemonic: string, operand?: Address): void {
    const { code } = this;
    code.block((done) => {
      code.op(`eax${X.back}`, done);
      if (mnemonic === "dfdv") {
        code.op("fszn", operand);
        code.op("tze", this.entry("divide_by_zero"));
      }
      code.op(mnemonic, operand);
      this.testResult();
      code.op("tnz", this.rounding.nearest);
    });
  }

  /**
   * Generates code that adds a loop's step to EAQ. The sum is rounded toward the loop's start, so
   * that FOR X = 0 TO 2 STEP .1 does not overshoot 2 and miss its last pass.
   */
  advance(step: Address): void {
    const { code } = this;
    code.block((done) => {
      code.op(`eax${X.back}`, done);
      code.op("dfad", step);
      this.testResult();
      code.op("tze", done);
      code.op("fszn", step);
      code.op("tra", this.rounding.backward);
    });
  }

  /** Generates code that pushes a GOSUB's return address, or ends the run if the stack is full. */
  pushReturn(back: Label): void {
    const { code } = this;
    code.op(`cmpx${X.gosubDepth}`, du(GOSUB_LIMIT));
    code.op("tze", this.failure(`GOSUBs are nested more than ${grouped(GOSUB_LIMIT)} deep`));
    code.op(`eax${X.scratch}`, back);
    code.op(`stx${X.scratch}`, STACK_TOP);
    code.op(`eax${X.gosubDepth}`, plus(X.gosubDepth, 1));
  }

  /** Generates a RETURN, which pops an address from the GOSUB stack and jumps to it. */
  popReturn(): void {
    const { code } = this;
    code.op(`eax${X.gosubDepth}`, plus(X.gosubDepth, -1));
    code.op("tmi", this.failure("RETURN without GOSUB"));
    code.op(`ldx${X.scratch}`, STACK_TOP);
    code.op("tra", plus(X.scratch));
  }

  /** Returns the label of a routine that `body` will generate after the program's own code. */
  private routine(body: () => void): Label {
    const label = new Label();
    this.pendingRoutines.push(() => {
      this.code.place(label);
      body();
    });
    return label;
  }

  /**
   * Generates the routine that calls one entry point of the runtime. The dynamic link (the
   * program's reference to the runtime) holds an absolute pathname, so that the search rules cannot
   * substitute a user's segment.
   */
  private callOut(symbol: Entry): void {
    const { code } = this;
    const { builder } = code;
    const segment = childPath(SYSTEM_LIBRARY, RUNTIME_NAME);
    const link = builder.linkNumber({ segment, symbol, addend: 0, modifier: 0 });
    const words = (): number[] =>
      callWords(through({ base: Base.lp, address: builder.linkOffset(link) }), LIST);
    code.op(`stx${X.line}`, LINE);
    code.op("dfst", VALUE);
    builder.emit(words().length, words);
    code.op("dfld", VALUE);
    code.op("tra", plus(X.back));
  }

  /**
   * Generates a loop that sets every element of the numeric arrays to zero. A new segment's zero
   * words will not do, because a floating-point zero has the lowest possible exponent.
   */
  private clearArrays(words: number): void {
    const { code } = this;
    code.op("dfld", code.number(0));
    code.op(`eax${X.element}`, { address: 0 });
    const again = code.place();
    code.op("dfst", ELEMENT);
    code.op(`eax${X.element}`, plus(X.element, NUMBER_WORDS));
    code.op(`cmpx${X.element}`, du(words));
    code.op("tnz", again);
  }

  private testRange(): void {
    this.code.op("teo", this.entry("overflow"));
    this.code.op("teu", this.entry("underflow"));
  }

  /**
   * Generates the tests for overflow and underflow, and a test that turns the zero indicator on if
   * the lower half of Q is zero, which means that the result needs no rounding.
   */
  private testResult(): void {
    this.testRange();
    this.code.op("canq", dl(HALF_MASK));
  }

  /** Generates the two rounding routines: one for a loop's step, and one for all other results. */
  private round(): void {
    const { code, rounding } = this;
    const [normalize, truncate] = [new Label(), new Label()];
    // Round toward the loop's start. On entry, the indicators show the sign of the step. Truncation
    // moves both positive and negative numbers down, so a negative step must round up first.
    code.place(rounding.backward);
    code.op("tpl", truncate);
    code.op("adl", dl(HALF_MASK));
    code.op("tra", normalize);

    // Round to nearest: add just under half the value of the last bit kept, and then truncate. If
    // the last bit kept is 1, the lowest bit of Q is set first, so that a tie rounds to an even
    // number.
    code.place(rounding.nearest);
    code.block((even) => {
      code.op("canq", du(1));
      code.op("tze", even);
      code.op("orq", dl(1));
    });
    code.op("adl", dl(HALF_LIMIT / 2 - 1));

    code.place(normalize);
    code.op("fno");
    code.place(truncate);
    code.op("anq", du(HALF_MASK));
    this.testRange();
    code.op("tra", plus(X.back));
  }
}
