// Compiles a Basic source to an object segment of 645 machine code.
//
// The compiler parses the lines, checks the declarations, and pairs each FOR with its NEXT. It
// generates code only if these steps find no error.

import { type Compilation, Diagnostics } from "../../base/diagnostics.js";
import { isRefusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";
import type { Datum } from "./data.js";
import { Declarations } from "./declarations.js";
import { type Loops, matchLoops } from "./loops.js";
import { parse } from "./parser.js";
import { StatementCode } from "./statement-code.js";
import type { Line } from "./syntax.js";

export interface Compiled {
  readonly object: Float64Array;
  /** The size of the segment that the program needs for its arrays and strings, in words. */
  readonly storageWords: number;
  /** The items of all the DATA statements, in the order of their line numbers. */
  readonly data: readonly Datum[];
}

/** Compiles a source. Returns the diagnostics, and also the program if there was no error. */
export function* compile(source: string): Work<Compilation<Compiled>> {
  const diagnostics = yield* Diagnostics.open(source);
  const lines = yield* parse(diagnostics);
  const declarations = yield* Declarations.of(lines, diagnostics);
  const loops = yield* matchLoops(lines, diagnostics);
  const checked = diagnostics.compilation<Compiled>(undefined);
  if (checked.counts.error > 0) return checked;
  try {
    const object = yield* generate(lines, declarations, loops);
    const { words: storageWords, data } = declarations;
    return diagnostics.compilation({ object, storageWords, data });
  } catch (error) {
    if (!isRefusal(error, "limit_reached")) throw error;
    diagnostics.error(lines.at(-1)?.start ?? 0, `The program is too large. ${error.reason}`);
    return diagnostics.compilation<Compiled>(undefined);
  }
}

/** Returns the object segment: the entry code, the lines, the functions and the shared routines. */
function* generate(
  lines: readonly Line[],
  declarations: Declarations,
  loops: Loops,
): Work<Float64Array> {
  const program = new StatementCode(declarations, loops);
  const { code, support } = program;
  const { builder } = code;
  builder.define({ name: "main", kind: "entry", section: "text", offset: 0, parameters: [] });
  support.begin(declarations);
  for (const line of lines) yield void program.line(line);
  code.op("tra", support.exit);
  for (const definition of declarations.functions.values())
    yield void program.definition(definition);
  yield* support.end();
  yield* builder.makeWords();
  return builder.object(yield* builder.tables());
}
