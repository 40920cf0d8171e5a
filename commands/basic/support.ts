// The machine code that every program shares: its entry and exit, its calls of the runtime, and the
// routines that finish an inexact or exceptional result.
//
// A value is worked out in EAQ, in double precision. The machine truncates, which would make
// INT(.3*10) 2, so each result is rounded to 53 bits by taking off the lower half of Q. Overflow
// is masked, and so sets an indicator that the program tests, where it would otherwise fault.
//
//     lp -> simple numbers and temporaries      bp -> arrays and strings
//     sp -> | header | argument list | line | value | storage pointer | GOSUB stack |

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

/** The index registers. */
export enum X {
  scratch = 0,
  /** The offset in the storage of the array element in hand. */
  element = 2,
  gosubDepth = 5,
  /** The number of the line that is running. */
  line = 6,
  /** Where a routine of this module returns to. None of them calls another. */
  back = 7,
}

/** The GOSUB stack is in the frame, where no pathname reaches it. */
const GOSUB_LIMIT = 4096;

/** Each call of the runtime passes the line, the value in EAQ, and two operands by address. */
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

export const ELEMENT: Address = { ...plus(X.element), base: Base.bp };

export class Support {
  /** Where a program goes to end. */
  readonly exit = new Label();
  private readonly rounding = { nearest: new Label(), backward: new Label() };
  /** Routines that have been asked for, and are compiled after the program. */
  private readonly owed: (() => void)[] = [];

  /** The routine that calls an entry of the runtime. */
  readonly entry = lazily((name: Entry) => this.routine(() => this.callOut(name)));

  /** A routine that ends the run with a message. There `^` stands for EAQ's whole part. */
  readonly failure = lazily((message: string) =>
    this.routine(() => this.call("fail", this.code.string(message))),
  );

  constructor(private readonly code: Code) {}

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

  *end(): Work {
    this.code.place(this.exit);
    this.code.words(RETURN_WORDS);
    this.round();
    for (const routine of this.owed) yield void routine();
  }

  call(name: Entry, ...operands: readonly Address[]): void {
    for (const [index, operand] of operands.entries())
      this.point(argument(FIRST_OPERAND + index), operand);
    this.code.op(`tsx${X.back}`, this.entry(name));
  }

  /** Stores a pointer to an address. */
  point(pointer: Address, address: Address): void {
    this.code.op("eapap", address);
    this.code.op("stpap", pointer);
  }

  /** An arithmetic instruction, and the tests that leave a good number in EAQ whatever it does. */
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

  /** Adds a loop's step. It rounds toward the loop's start, so that 0 TO 2 STEP .1 does not pass 2. */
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

  pushReturn(back: Label): void {
    const { code } = this;
    code.op(`cmpx${X.gosubDepth}`, du(GOSUB_LIMIT));
    code.op("tze", this.failure(`GOSUBs are nested more than ${grouped(GOSUB_LIMIT)} deep`));
    code.op(`eax${X.scratch}`, back);
    code.op(`stx${X.scratch}`, STACK_TOP);
    code.op(`eax${X.gosubDepth}`, plus(X.gosubDepth, 1));
  }

  popReturn(): void {
    const { code } = this;
    code.op(`eax${X.gosubDepth}`, plus(X.gosubDepth, -1));
    code.op("tmi", this.failure("RETURN without GOSUB"));
    code.op(`ldx${X.scratch}`, STACK_TOP);
    code.op("tra", plus(X.scratch));
  }

  private routine(body: () => void): Label {
    const label = new Label();
    this.owed.push(() => {
      this.code.place(label);
      body();
    });
    return label;
  }

  /** The link is a whole pathname, so that no search rule can lead it to a user's segment. */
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

  /** Words of zero are no floating zero, which has the least exponent. */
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

  /** It leaves the zero indicator on if there is nothing to round. */
  private testResult(): void {
    this.testRange();
    this.code.op("canq", dl(HALF_MASK));
  }

  private round(): void {
    const { code, rounding } = this;
    const [normalize, truncate] = [new Label(), new Label()];
    // The indicators show the step's sign. Truncation moves a number down, whatever its own sign.
    code.place(rounding.backward);
    code.op("tpl", truncate);
    code.op("adl", dl(HALF_MASK));
    code.op("tra", normalize);

    // Just under a half is added. A tie is first nudged past that if the last bit kept is odd.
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
