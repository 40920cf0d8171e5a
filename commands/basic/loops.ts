// Pairs each NEXT with its FOR, by their places in the program.
//
// The standard forbids a jump into a loop, but old programs often jump out of one and back. So that
// draws only a warning, and the loop's NEXT then makes sure that its FOR has been run.

import type { Diagnostics } from "../../base/diagnostics.js";
import type { Work } from "../../base/work.js";
import { inLine } from "./lines.js";
import type { Line, Next, Statement, Unreadable } from "./syntax.js";

export interface Loop {
  readonly name: string | undefined;
  /** The line of its FOR, and the place of its variable there. */
  readonly first: Line;
  readonly at: number;
  /** The number of the line of its NEXT. */
  last: number;
  /** Whether its NEXT might be reached before its FOR. */
  enteredByJump: boolean;
}

/** Each FOR and each NEXT, with the loop that it begins or ends. */
export type Loops = ReadonlyMap<Statement, Loop>;

class Matcher {
  readonly loops = new Map<Statement, Loop>();
  /** Outermost first. No two have the same variable, so there are never many. */
  private readonly open: Loop[] = [];
  /** The loops that are open where each line begins. */
  private readonly around = new Map<number, readonly Loop[]>();

  constructor(private readonly diagnostics: Diagnostics) {}

  read(line: Line): void {
    this.around.set(line.number, [...this.open]);
    let governed = false;
    for (const statement of line.statements) {
      const { kind } = statement;
      if (kind === "if") governed = true;
      else if (kind === "for") this.begin(line, statement, statement.variable, governed);
      else if (kind === "unreadable" && statement.keyword === "FOR")
        this.begin(line, statement, statement);
      else if (kind === "next" || (kind === "unreadable" && statement.keyword === "NEXT"))
        this.end(line, statement);
    }
  }

  /** Gives up the open loops from this one inward. */
  abandon(depth: number, before = ""): void {
    for (const { name, first, at } of this.open.splice(depth)) {
      if (name !== undefined)
        this.diagnostics.error(at, inLine(first, `FOR ${name} has no NEXT ${name}${before}`));
    }
  }

  checkJumps(line: Line): void {
    for (const { target, start } of line.references) {
      const entered = (this.around.get(target) ?? []).filter(
        ({ first, last }) => line.number < first.number || line.number > last,
      );
      const [outermost] = entered;
      if (outermost === undefined) continue;
      const message = `It jumps into the loop of the FOR in line ${outermost.first.number}`;
      this.diagnostics.warn(start, inLine(line, message));
      for (const loop of entered) loop.enteredByJump = true;
    }
  }

  private begin(
    first: Line,
    statement: Statement,
    { name, at }: Pick<Loop, "name" | "at">,
    enteredByJump = false,
  ): void {
    const same = this.open.findIndex((loop) => loop.name === name);
    if (same >= 0) this.abandon(same, ` before line ${first.number} uses ${name} again`);
    const loop = { name, first, at, last: Number.POSITIVE_INFINITY, enteredByJump };
    this.open.push(loop);
    this.loops.set(statement, loop);
  }

  private end(line: Line, next: Next | Unreadable): void {
    const { name, at } = next;
    const depth = this.open.findLastIndex(
      (loop) => name === undefined || loop.name === undefined || loop.name === name,
    );
    const loop = this.open[depth];
    if (loop !== undefined) {
      this.abandon(depth + 1, ` before the NEXT in line ${line.number}`);
      this.open.pop();
      loop.last = line.number;
      this.loops.set(next, loop);
    } else if (next.kind === "next") this.diagnostics.error(at, inLine(line, "NEXT without FOR"));
  }
}

export function* matchLoops(lines: readonly Line[], diagnostics: Diagnostics): Work<Loops> {
  const matcher = new Matcher(diagnostics);
  for (const line of lines) yield void matcher.read(line);
  matcher.abandon(0);
  for (const line of lines) yield void matcher.checkJumps(line);
  return matcher.loops;
}
