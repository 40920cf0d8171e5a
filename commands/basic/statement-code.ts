// Generates machine code for Basic statements.
//
// The generated code jumps only to labels, to a range-checked place in the table of an ON
// statement, and to return addresses that it stored itself. It writes only to its own cells (pairs
// of words in the static data) and to array elements whose subscripts it has checked. No data can
// therefore make a Basic program run any code except its own and the runtime's.

import { Tag } from "../../emu/cpu/instruction.js";
import type { Address } from "../../rings/machine-code/sequences.js";
import { Code, Label, lazily, plus } from "./code.js";
import type { Declarations } from "./declarations.js";
import { ExpressionCode, type Program } from "./expression-code.js";
import type { Loop, Loops } from "./loops.js";
import { Support, X } from "./support.js";
import {
  type Condition,
  type Def,
  type For,
  isString,
  type Line,
  type Numeric,
  type PrintItem,
  type Relation,
  type Statement,
  type Variable,
} from "./syntax.js";

/**
 * The jump instructions that are taken, after a comparison, when each relation is true. `>` is
 * missing because it needs two steps, which `jumpIf` generates.
 */
const TRANSFERS = {
  "=": ["tze"],
  "<>": ["tnz"],
  "<": ["tmi"],
  "<=": ["tmi", "tze"],
  ">=": ["tpl"],
};

const OPPOSITES: Readonly<Record<Relation, Relation>> = {
  "=": "<>",
  "<>": "=",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
};

/** The addresses and labels that the code for a FOR passes on to the code for its NEXT. */
interface OpenLoop {
  readonly loop: Loop;
  readonly variable: Address;
  readonly step: Address;
  /** A cell that becomes nonzero when the FOR runs. It exists only if the FOR may be skipped. */
  readonly begun: Address | undefined;
  readonly test: Label;
  readonly exit: Label;
}

export class StatementCode implements Program {
  readonly code = new Code();
  readonly support = new Support(this.code);
  readonly variable = lazily((_: string) => this.code.cell());
  readonly defined = lazily((_: string) => ({
    entry: new Label(),
    parameter: lazily((_: number) => this.code.cell()),
  }));
  private readonly label = lazily((_: number) => new Label());
  private readonly expressions: ExpressionCode = new ExpressionCode(this);
  private readonly open: OpenLoop[] = [];

  constructor(
    readonly declarations: Declarations,
    private readonly loops: Loops,
  ) {}

  /** Generates the code for one line. Each statement first records the line number for errors. */
  line({ number, statements }: Line): void {
    const { code } = this;
    code.place(this.label(number));
    code.block((end) => {
      for (const statement of statements) {
        if (["data", "def", "dim", "option"].includes(statement.kind)) continue;
        code.op(`eax${X.line}`, { address: number });
        this.expressions.scope(() => this.statement(statement, end));
      }
    });
  }

  /** Generates a DEF function as a subroutine, which leaves its result in the register EAQ. */
  definition({ name, parameters, value }: Def): void {
    const { code } = this;
    const { entry, parameter } = this.defined(name);
    const cells = new Map(parameters.map((one, index) => [one, parameter(index)]));
    const back = code.cell();
    code.place(entry);
    code.op(`stx${X.scratch}`, back);
    new ExpressionCode(this, cells).load(value);
    code.op(`ldx${X.scratch}`, back);
    code.op("tra", plus(X.scratch));
  }

  private statement(statement: Statement, endOfLine: Label): void {
    const { code, support, expressions } = this;
    switch (statement.kind) {
      case "let": {
        const places = statement.targets.map((target) => expressions.lastingAddress(target));
        expressions.load(statement.value);
        for (const place of places) code.op("dfst", place);
        break;
      }
      case "let string": {
        const places = statement.targets.map((target) => expressions.lastingAddress(target));
        const value = expressions.address(statement.value);
        for (const place of places) support.call("assign", place, value);
        break;
      }
      case "print":
        for (const item of statement.items) this.print(item);
        break;
      case "input": {
        const kinds = statement.targets.map((target) => (isString(target) ? "$" : "#"));
        support.call("input", code.string(kinds.join("")));
        this.read(statement.targets);
        break;
      }
      case "read":
        this.read(statement.targets);
        break;
      case "restore":
      case "randomize":
        support.call(statement.kind);
        break;
      case "goto":
      case "gosub":
        this.transfer(statement.kind === "gosub", () =>
          code.op("tra", this.label(statement.target)),
        );
        break;
      case "on goto":
      case "on gosub":
        expressions.loadWhole(statement.value, "The value of ON", 1, statement.targets.length);
        this.transfer(statement.kind === "on gosub", () => this.select(statement.targets));
        break;
      case "return":
        support.popReturn();
        break;
      case "if": {
        const { condition, target } = statement;
        this.compare(condition);
        if (target === undefined) this.jumpIf(OPPOSITES[condition.relation], endOfLine);
        else this.jumpIf(condition.relation, this.label(target));
        break;
      }
      case "for":
        this.beginLoop(statement);
        break;
      case "next":
        this.endLoop();
        break;
      case "stop":
        code.op("tra", support.exit);
    }
  }

  private print(item: PrintItem): void {
    const { support, expressions } = this;
    if (item.kind === "number" || item.kind === "tab") expressions.load(item.value);
    const operands = item.kind === "string" ? [expressions.address(item.value)] : [];
    support.call(`print_${item.kind}`, ...operands);
  }

  /**
   * Generates code that reads into each variable in turn. A subscript is evaluated after the
   * variables to its left have been read, so `READ I, A(I)` uses the new I.
   */
  private read(targets: readonly Variable[]): void {
    for (const target of targets) {
      const entry = isString(target) ? "read_string" : "read_number";
      this.support.call(entry, this.expressions.address(target));
    }
  }

  /** Generates a jump by calling `go`. For a GOSUB, the return address is pushed first. */
  private transfer(comesBack: boolean, go: () => void): void {
    this.code.block((back) => {
      if (comesBack) this.support.pushReturn(back);
      go();
    });
  }

  /**
   * Generates the jump table of an ON statement. The first instruction jumps to its own address
   * plus register Q, so a value of 1 selects the first target.
   */
  private select(targets: readonly number[]): void {
    const { code } = this;
    code.op("tra", { ...code.place(), tag: Tag.ql });
    for (const target of targets) code.op("tra", this.label(target));
  }

  /** Generates a comparison, which sets the processor's zero and negative indicators. */
  private compare({ kind, left, right }: Condition): void {
    const { expressions } = this;
    if (kind === "numbers") this.code.op("dfcmp", expressions.loadPair(left, right));
    else this.support.call("compare", expressions.lastingAddress(left), expressions.address(right));
  }

  /** Generates a jump that is taken if the last comparison satisfied the relation. */
  private jumpIf(relation: Relation, target: Label): void {
    const { code } = this;
    code.block((otherwise) => {
      if (relation === ">") code.op("tze", otherwise);
      for (const transfer of TRANSFERS[relation === ">" ? ">=" : relation])
        code.op(transfer, target);
    });
  }

  /**
   * Generates a FOR. The limit and the step are evaluated once, before the variable's starting
   * value is evaluated. The test comes before the body, so the body may not run at all.
   */
  private beginLoop(statement: For): void {
    const { code } = this;
    const loop = this.loops.get(statement);
    if (loop === undefined) throw new Error("a FOR has not been matched");
    const [limit, step] = [this.fixed(statement.limit), this.fixed(statement.step)];
    const variable = this.variable(statement.variable.name);
    const begun = loop.enteredByJump ? code.cell() : undefined;
    if (begun !== undefined) {
      code.op("dfld", code.number(1));
      code.op("dfst", begun);
    }
    this.expressions.load(statement.first);
    const [test, exit] = [code.place(), new Label()];
    code.op("dfst", variable);
    const leaveIf = (relation: Relation): void => {
      code.op("dfcmp", limit);
      this.jumpIf(relation, exit);
    };
    code.block((body) => {
      code.op("fszn", step);
      code.op("tze", body);
      code.block((upward) => {
        code.op("tpl", upward);
        leaveIf("<");
        code.op("tra", body);
      });
      leaveIf(">");
    });
    this.open.push({ loop, variable, step, begun, test, exit });
  }

  /** Generates a NEXT, which adds the step to the variable and jumps back to the FOR's test. */
  private endLoop(): void {
    const { code, support } = this;
    const open = this.open.pop();
    if (open === undefined) throw new Error("a NEXT has not been matched");
    if (open.begun !== undefined) {
      code.op("fszn", open.begun);
      code.op(
        "tze",
        support.failure(`NEXT comes before the FOR in line ${open.loop.first.number}`),
      );
    }
    code.op("dfld", open.variable);
    support.advance(open.step);
    code.op("tra", open.test);
    code.place(open.exit);
  }

  /**
   * Returns an address at which the value cannot change: the address of a constant, or of a copy
   * that the Basic program cannot assign to.
   */
  private fixed(value: Numeric): Address {
    const constant = this.expressions.constantAddress(value);
    if (constant !== undefined) return constant;
    const cell = this.code.cell();
    this.expressions.load(value);
    this.code.op("dfst", cell);
    return cell;
  }
}
