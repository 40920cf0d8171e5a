// Machine code for expressions. A number is left in EAQ, and operands are worked out from the left.
//
// The main program and each function have an instance of this, and so temporaries of their own.
// No function can reach itself, so those can all be static.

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

/** What all the code of one program shares. */
export interface Program {
  readonly code: Code;
  readonly support: Support;
  readonly declarations: Declarations;
  /** The cell of a simple number. */
  variable(name: string): Address;
  /** Where a defined function begins, and the cell of each parameter. */
  defined(name: string): { entry: Label; parameter(index: number): Address };
}

const INSTRUCTIONS = { "+": "dfad", "-": "dfsb", "*": "dfmp", "/": "dfdv" };

/** Zero, with the exponent at which AQ's last bit is worth 1. Adding it shifts out any fraction. */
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

  /** Compiles something, and then frees the temporaries that it took. */
  scope(body: () => void): void {
    const { inUse } = this;
    body();
    this.inUse = inUse;
  }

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

  /** Leaves `left` in EAQ, and gives the address of `right`. */
  loadPair(left: Numeric, right: Numeric): Address {
    const first = this.ready(right) === undefined ? this.kept(left) : undefined;
    const second = this.kept(right);
    if (first === undefined) this.load(left);
    else this.code.op("dfld", first);
    return second;
  }

  /** The address of a variable or a quoted string. It is good until another is worked out. */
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
      // Subscripts were counted from zero, so with OPTION BASE 1 the first element is not number 0.
      const first = declarations.base * (1 + (stored.bounds[1] ?? 0));
      code.op("qls", { address: Math.log2(words) });
      code.op(`eax${X.element}`, { address: stored.origin - first * words, tag: Tag.ql });
    }
    return ELEMENT;
  }

  /** The same, good until the scope ends. */
  lastingAddress(item: Text): Address {
    const address = this.address(item);
    if (address !== ELEMENT) return address;
    const pointer = this.temporary();
    this.support.point(pointer, address);
    return through(pointer);
  }

  /** Undefined unless it is a constant that the machine can hold. */
  constantAddress(value: Numeric): Address | undefined {
    const isSound = value.kind === "number" && doubleFromNumber(value.value) !== undefined;
    return isSound ? this.code.number(value.value) : undefined;
  }

  /** Leaves the nearest whole number in Q, or ends the run. Its range is tested while it floats. */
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

  /** The address of a value that takes no working out. */
  private ready(value: Numeric): Address | undefined {
    const isSimple = value.kind === "variable" && value.subscripts.length === 0;
    return isSimple ? this.cellOf(value) : this.constantAddress(value);
  }

  /** The address of any value, good until the scope ends. */
  private kept(value: Numeric): Address {
    const ready = this.ready(value);
    if (ready !== undefined) return ready;
    this.load(value);
    const temporary = this.temporary();
    this.code.op("dfst", temporary);
    return temporary;
  }

  /** One that the machine cannot hold is an exception each time that it is met. */
  private constant(value: number): void {
    const { code } = this;
    const isSound = doubleFromNumber(value) !== undefined;
    code.op("dfld", code.number(isSound ? value : Math.sign(value)));
    if (!isSound) this.support.call(Math.abs(value) > 1 ? "overflow" : "underflow");
  }

  private operation({ operator, left, right }: Operation): void {
    const { support } = this;
    if (operator !== "^") support.operate(INSTRUCTIONS[operator], this.loadPair(left, right));
    else if (right.kind === "number" && right.value === 2) {
      const base = this.kept(left);
      this.code.op("dfld", base);
      support.operate("dfmp", base);
    } else support.call("power", this.loadPair(left, right));
  }

  /** Every argument is worked out before any is passed, since one may use the same function. */
  private call({ name, operands }: Call): void {
    const { code } = this;
    const { entry, parameter } = this.program.defined(name);
    for (const [index, value] of operands.map((operand) => this.kept(operand)).entries()) {
      code.op("dfld", value);
      code.op("dfst", parameter(index));
    }
    code.op(`tsx${X.scratch}`, entry);
  }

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
      // A small negative fraction would be shifted out altogether, sign and all.
      ifNegative((end) => {
        code.op("dfcmp", code.number(-1));
        code.op("tmi", end);
        code.op("dfld", code.number(-1));
      });
      code.op("fad", code.literal(WHOLE_ZERO));
    } else support.call(name);
  }
}
