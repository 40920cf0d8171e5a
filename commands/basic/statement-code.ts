// Machine code for statements.
//
// The code transfers only to labels, to a checked place in an ON's table, and to return addresses
// that it has itself stored. It writes only cells and checked elements. So whatever its data, a
// Basic program runs nothing but itself and the runtime.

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

/** The transfers that are taken when a relation holds, after a comparison. `>` needs two steps. */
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

/** What a FOR leaves for its NEXT. */
interface OpenLoop {
  readonly loop: Loop;
  readonly variable: Address;
  readonly step: Address;
  /** A word that is not zero once the FOR has run, if there is any doubt of that. */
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

  /** Each subscript is worked out after the variables to its left have their values. */
  private read(targets: readonly Variable[]): void {
    for (const target of targets) {
      const entry = isString(target) ? "read_string" : "read_number";
      this.support.call(entry, this.expressions.address(target));
    }
  }

  private transfer(comesBack: boolean, go: () => void): void {
    this.code.block((back) => {
      if (comesBack) this.support.pushReturn(back);
      go();
    });
  }

  /** Q counts from 1, and so from this first transfer into the table that follows it. */
  private select(targets: readonly number[]): void {
    const { code } = this;
    code.op("tra", { ...code.place(), tag: Tag.ql });
    for (const target of targets) code.op("tra", this.label(target));
  }

  /** Sets the indicators. */
  private compare({ kind, left, right }: Condition): void {
    const { expressions } = this;
    if (kind === "numbers") this.code.op("dfcmp", expressions.loadPair(left, right));
    else this.support.call("compare", expressions.lastingAddress(left), expressions.address(right));
  }

  private jumpIf(relation: Relation, target: Label): void {
    const { code } = this;
    code.block((otherwise) => {
      if (relation === ">") code.op("tze", otherwise);
      for (const transfer of TRANSFERS[relation === ">" ? ">=" : relation])
        code.op(transfer, target);
    });
  }

  /** The limit and the step are fixed first, and the test comes before the body. */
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

  /** The address of a value that nothing else will change. */
  private fixed(value: Numeric): Address {
    const constant = this.expressions.constantAddress(value);
    if (constant !== undefined) return constant;
    const cell = this.code.cell();
    this.expressions.load(value);
    this.code.op("dfst", cell);
    return cell;
  }
}
