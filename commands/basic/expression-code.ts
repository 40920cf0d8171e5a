// Generates machine code for Basic expressions. The code evaluates operands from left to right, and
// leaves the result in EAQ, the 645's floating-point register (the exponent register E with the
// registers A and Q).
//
// Intermediate results are kept in temporaries, which are cells (pairs of words) in the static
// data. The main program and each function have their own `ExpressionCode`, and so their own
// temporaries. No stack is needed for them, because a function can never call itself.

import { doubleFromNumber, Exponent } from "../../emu/cpu/floating-format.js";
import { Tag } from "../../emu/cpu/instruction.js";
import { joinHalves } from "../../emu/words.js";
import type { Address } from "../../rings/machine-code/sequences.js";
import { type Code, dl, type Label, lazily, through } from "./code.js";
import { type Declarations, NUMBER_WORDS, STRING_WORDS } from "./declarations.js";
import { ELEMENT, type Support, X } from "./support.js";
import {
  type Call,
  isString,
  type Numeric,
  type Operation,
  type Supplied,
  type Text,
  type Variable,
} from "./syntax.js";

/** The parts of the compiler that the main program and all its functions share. */
export interface Program {
  readonly code: Code;
  readonly support: Support;
  readonly declarations: Declarations;
  /** Returns the address of the cell that holds a simple numeric variable. */
  variable(name: string): Address;
  /** Returns the label at which a DEF function begins, and the cells of its parameters. */
  defined(name: string): { entry: Label; parameter(index: number): Address };
}

const INSTRUCTIONS = { "+": "dfad", "-": "dfsb", "*": "dfmp", "/": "dfdv" };

/**
 * A floating-point zero whose exponent makes the last bit of AQ worth 1. AQ has 71 bits after its
 * sign, so that exponent is 71. Adding this zero to a number shifts the number's fraction out of
 * the register.
 */
const WHOLE_ZERO = [joinHalves(71 << Exponent.shift, 0)];

export class ExpressionCode {
  private readonly code: Code;
  private readonly support: Support;
  private readonly temporaries = lazily((_: number) => this.code.cell());
  private inUse = 0;

  constructor(
    private readonly program: Program,
    private readonly parameters: ReadonlyMap<string, Address> = new Map(),
  ) {
    this.code = program.code;
    this.support = program.support;
  }

  /** Runs `body` to generate some code, and then frees the temporaries that the code used. */
  scope(body: () => void): void {
    const { inUse } = this;
    body();
    this.inUse = inUse;
  }

  /** Generates code that leaves the value of an expression in EAQ. */
  load(value: Numeric): void {
    const { code } = this;
    this.scope(() => {
      switch (value.kind) {
        case "number":
          return this.constant(value.value);
        case "variable":
          return code.op("dfld", this.address(value));
        case "operation":
          return this.operation(value);
        case "call":
          return this.call(value);
        case "random":
          return this.support.call("RND");
        case "negation":
          this.load(value.operand);
          return this.support.operate("fneg");
        case "supplied":
          this.load(value.operand);
          return this.supplied(value.name);
      }
    });
  }

  /** Generates code that leaves `left` in EAQ, and returns the address that will hold `right`. */
  loadPair(left: Numeric, right: Numeric): Address {
    const first = this.simpleAddress(right) === undefined ? this.storedAddress(left) : undefined;
    const second = this.storedAddress(right);
    if (first === undefined) this.load(left);
    else this.code.op("dfld", first);
    return second;
  }

  /**
   * Returns the address of a variable or a quoted string, and generates any code needed to find it.
   * The address may use an index register, so it is valid only until the next address is computed.
   */
  address(item: Text): Address {
    if (item.kind === "quoted") return this.code.string(item.text);
    const { code } = this;
    const { declarations } = this.program;
    const stored = declarations.storageOf(item);
    if (stored === undefined) return this.cellOf(item);
    if (item.subscripts.length === 0) code.op(`eax${X.element}`, { address: stored.origin });
    else {
      this.scope(() => this.elementNumber(item, stored.bounds));
      const words = isString(item) ? STRING_WORDS : NUMBER_WORDS;
      // The element number was computed as if subscripts began at 0. With OPTION BASE 1 the first
      // element has a higher number, which must be subtracted.
      const first = declarations.base * (1 + (stored.bounds[1] ?? 0));
      code.op("qls", { address: Math.log2(words) });
      code.op(`eax${X.element}`, { address: stored.origin - first * words, tag: Tag.ql });
    }
    return ELEMENT;
  }

  /** Works like `address`, but the result remains valid until the current scope ends. */
  lastingAddress(item: Text): Address {
    const address = this.address(item);
    if (address !== ELEMENT) return address;
    const pointer = this.temporary();
    this.support.point(pointer, address);
    return through(pointer);
  }

  /** Returns the address of a constant that the 645 can hold, or undefined for any other value. */
  constantAddress(value: Numeric): Address | undefined {
    const isInRange = value.kind === "number" && doubleFromNumber(value.value) !== undefined;
    return isInRange ? this.code.number(value.value) : undefined;
  }

  /**
   * Generates code that rounds a value to the nearest integer and leaves it in register Q. The run
   * ends with an error if the integer is not from `least` to `most`. The range is tested first,
   * while the value is still in floating point.
   */
  loadWhole(value: Numeric, what: string, least: number, most: number): void {
    const { code } = this;
    const outside = this.support.failure(`${what} must be from ${least} to ${most}, not ^`);
    this.load(value);
    code.op("dfad", code.number(0.5));
    code.op("dfcmp", code.number(least));
    code.op("tmi", outside);
    code.op("dfcmp", code.number(most + 1));
    code.op("tpl", outside);
    code.op("ufa", code.literal(WHOLE_ZERO));
  }

  /** Generates code that checks the subscripts, and leaves the element's number in register Q. */
  private elementNumber({ name, subscripts }: Variable, bounds: readonly number[]): void {
    const { code } = this;
    const { base } = this.program.declarations;
    const ordinals = subscripts.length === 1 ? [""] : ["first ", "second "];
    let row: Address | undefined;
    for (const [index, subscript] of subscripts.entries()) {
      const [bound = base, nextBound] = bounds.slice(index);
      this.loadWhole(subscript, `The ${ordinals[index]}subscript of ${name}`, base, bound);
      if (row !== undefined) code.op("adlq", row);
      if (nextBound === undefined) return;
      row = this.temporary();
      code.op("mpy", dl(nextBound + 1 - base));
      code.op("stq", row);
    }
  }

  private temporary(): Address {
    return this.temporaries(this.inUse++);
  }

  private cellOf({ name }: Variable): Address {
    return this.parameters.get(name) ?? this.program.variable(name);
  }

  /** Returns the address of a simple variable or a constant, or undefined if code is needed. */
  private simpleAddress(value: Numeric): Address | undefined {
    const isSimple = value.kind === "variable" && value.subscripts.length === 0;
    return isSimple ? this.cellOf(value) : this.constantAddress(value);
  }

  /**
   * Returns an address that holds the value until the current scope ends. A value that has to be
   * computed is stored in a temporary.
   */
  private storedAddress(value: Numeric): Address {
    const ready = this.simpleAddress(value);
    if (ready !== undefined) return ready;
    this.load(value);
    const temporary = this.temporary();
    this.code.op("dfst", temporary);
    return temporary;
  }

  /**
   * Generates code that loads a constant. A constant outside the 645's range causes an overflow or
   * underflow warning each time the code runs.
   */
  private constant(value: number): void {
    const { code } = this;
    const isInRange = doubleFromNumber(value) !== undefined;
    code.op("dfld", code.number(isInRange ? value : Math.sign(value)));
    if (!isInRange) this.support.call(Math.abs(value) > 1 ? "overflow" : "underflow");
  }

  private operation({ operator, left, right }: Operation): void {
    const { support } = this;
    if (operator !== "^") support.operate(INSTRUCTIONS[operator], this.loadPair(left, right));
    else if (right.kind === "number" && right.value === 2) {
      const base = this.storedAddress(left);
      this.code.op("dfld", base);
      support.operate("dfmp", base);
    } else support.call("power", this.loadPair(left, right));
  }

  /**
   * Generates a call of a DEF function. All the arguments are evaluated before any is stored in its
   * parameter, because an argument may call the same function.
   */
  private call({ name, operands }: Call): void {
    const { code } = this;
    const { entry, parameter } = this.program.defined(name);
    for (const [index, value] of operands.map((operand) => this.storedAddress(operand)).entries()) {
      code.op("dfld", value);
      code.op("dfst", parameter(index));
    }
    code.op(`tsx${X.scratch}`, entry);
  }

  /**
   * Generates code that applies a built-in function to the value in EAQ. All but ABS, SGN and INT
   * call the runtime.
   */
  private supplied(name: Supplied): void {
    const { code, support } = this;
    const ifNegative = (body: (end: Label) => void): void =>
      code.block((end) => {
        code.op("cmpa", dl(0));
        code.op("tpl", end);
        body(end);
      });
    if (name === "ABS") ifNegative(() => support.operate("fneg"));
    else if (name === "SGN") {
      ifNegative(() => code.op("dfld", code.number(-1)));
      code.block((end) => {
        code.op("tmi", end);
        code.op("tze", end);
        code.op("dfld", code.number(1));
      });
    } else if (name === "INT") {
      // Values between -1 and 0 are replaced by -1 first. The addition below would shift a tiny
      // negative fraction out completely, including its sign.
      ifNegative((end) => {
        code.op("dfcmp", code.number(-1));
        code.op("tmi", end);
        code.op("dfld", code.number(-1));
      });
      code.op("fad", code.literal(WHOLE_ZERO));
    } else support.call(name);
  }
}
