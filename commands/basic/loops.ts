// Pairs each NEXT in a Basic program with its FOR, according to their order in the program text.
//
// The Minimal BASIC standard forbids a jump into a loop, but old programs often jump out of a loop
// and back in. Such a jump therefore causes only a warning. The code for that loop's NEXT then
// checks at run time that the FOR has been executed.

import type { Diagnostics } from "../../base/diagnostics.js";
import type { Work } from "../../base/work.js";
import { inLine } from "./lines.js";
import type { Line, Next, Statement, Unreadable } from "./syntax.js";

export interface Loop {
  /** The loop's variable. The name is undefined if a syntax error made it unreadable. */
  readonly name: string | undefined;
  /** The line that holds the FOR. */
  readonly first: Line;
  /** The offset in the source of the FOR's variable. */
  readonly at: number;
  /** The number of the line that holds the NEXT. */
  last: number;
  /** Whether the program might reach the NEXT without having executed the FOR. */
  enteredByJump: boolean;
}

/** Maps each FOR and each NEXT to the loop that it begins or ends. */
export type Loops = ReadonlyMap<Statement, Loop>;

class Matcher {
  readonly loops = new Map<Statement, Loop>();
  /**
   * The loops that still need a NEXT, outermost first. The list stays short, because no two open
   * loops have the same variable.
   */
  private readonly open: Loop[] = [];
  /** Maps each line number to the loops that are open at the start of that line. */
  private readonly around = new Map<number, readonly Loop[]>();

  constructor(private readonly diagnostics: Diagnostics) {}

  read(line: Line): void {
    this.around.set(line.number, [...this.open]);
    let followsIf = false;
    for (const statement of line.statements) {
      const { kind } = statement;
      if (kind === "if") followsIf = true;
      else if (kind === "for") this.begin(line, statement, statement.variable, followsIf);
      else if (kind === "unreadable" && statement.keyword === "FOR")
        this.begin(line, statement, statement);
      else if (kind === "next" || (kind === "unreadable" && statement.keyword === "NEXT"))
        this.end(line, statement);
    }
  }

  /** Closes the open loop at `depth` and all loops inside it, and reports that they lack a NEXT. */
  abandon(depth: number, before = ""): void {
    for (const { name, first, at } of this.open.splice(depth)) {
      if (name !== undefined)
        this.diagnostics.error(at, inLine(first, `FOR ${name} has no NEXT ${name}${before}`));
    }
  }

  /** Warns of each jump from this line into a loop, and marks the loops that the jump enters. */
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

/** Returns the loops of a program, and reports each FOR or NEXT that has no partner. */
export function* matchLoops(lines: readonly Line[], diagnostics: Diagnostics): Work<Loops> {
  const matcher = new Matcher(diagnostics);
  for (const line of lines) yield void matcher.read(line);
  matcher.abandon(0);
  for (const line of lines) yield void matcher.checkJumps(line);
  return matcher.loops;
}
