// Compiles a Basic program and runs it at once. The run uses two temporary segments in the process
// directory: the object holds the machine code, and the storage holds arrays and strings.
//
// A 1-unit user (one who counts as one unit of load, and is confined to a few commands) must not be
// able to run machine code of their own. But after a QUIT, they can open these segments in the
// editor. The object is therefore created, closed to writing and given a segment number in one
// step, with no yield. From then on only that number is used, never the name. The storage has to
// stay writable, so it holds only numbers and strings, and never an address.

import { type Compilation, formatDiagnostics } from "../../base/diagnostics.js";
import { counted } from "../../base/phrases.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { CHARACTERS_PER_WORD } from "../../emu/words.js";
import { hcs } from "../../hierarchy/gates.js";
import { childPath } from "../../hierarchy/names/pathname.js";
import { wordContents } from "../../hierarchy/segments/text.js";
import { Mode } from "../../rings/brackets.js";
import { sourceToCompile } from "../compiling/source.js";
import { withSegment } from "../segments.js";
import { type Shell, unlessMissing } from "../shell.js";
import { compile } from "./compiler.js";
import { Execution } from "./execution.js";
import { execute } from "./runtime.js";
import { withNonAsciiNotes } from "./source.js";

interface Temporary {
  readonly purpose: string;
  readonly words: Float64Array;
  /**
   * The segment's size in words. The whole size is charged to the quota before the run starts, so
   * that the program cannot run out of quota halfway.
   */
  readonly size: number;
  readonly mode: number;
}

/**
 * Returns an unused pathname in the process directory. A name may already be taken by a suspended
 * run, or by a segment that the user made.
 */
function* unusedPath(shell: Shell, purpose: string): Native<string> {
  const { process } = yield* shell.call(hcs.get_directories);
  for (let number = 1; ; number++, yield) {
    const path = childPath(process, `basic_${purpose}_${number}`);
    if ((yield* unlessMissing(shell.call(hcs.status, path))) === undefined) return path;
  }
}

/** Creates a temporary segment, passes its number to `work`, and deletes the segment afterwards. */
function* withTemporary(
  shell: Shell,
  { purpose, words, size, mode }: Temporary,
  work: (segment: number) => Native<void>,
): Native<void> {
  const path = yield* unusedPath(shell, purpose);
  yield* shell.call(hcs.create_segment, path, words, wordContents(words).length);
  yield* withSegment(shell, path, function* ({ segment }) {
    try {
      yield* shell.call(hcs.set_length, path, size * CHARACTERS_PER_WORD);
      const acl = (yield* shell.call(hcs.list_acl, path)).map(({ name }) => ({ name, mode }));
      yield* shell.call(hcs.set_acl, path, acl);
      yield* work(segment);
    } finally {
      // Find the segment by its number. During the run the user may have renamed or deleted it, and
      // given its name to another segment.
      const known = (yield* shell.call(hcs.known_segments)).find((one) => one.segment === segment);
      if (known?.deleted === false) yield* shell.call(hcs.delete_entry, known.path, false);
    }
  });
}

/**
 * Prints the compiler's errors and warnings. A source with no `name` comes from the workspace,
 * where positions in the source mean nothing to the user, so they are left out.
 */
export function* showDiagnostics(
  shell: Shell,
  compilation: Compilation<unknown>,
  source: string,
  name = "",
): Native<void> {
  for (const line of formatDiagnostics(withNonAsciiNotes(compilation, source), source, name)) {
    yield* shell.print(line.replace(/^:\d+:\d+: /, ""));
    yield;
  }
}

/** Compiles a source, prints its diagnostics, and runs the program if it has no errors. */
export function* compileAndRun(shell: Shell, source: string, name?: string): Native<void> {
  const compilation = yield* compile(sourceToCompile(shell, source));
  yield* showDiagnostics(shell, compilation, source, name);
  const { value, counts } = compilation;
  if (value === undefined)
    return yield* shell.print(`${counted(counts.error, "error")}; the program was not run.`);
  const { object, storageWords, data } = value;
  const text = { purpose: "object", words: object, size: object.length, mode: Mode.r | Mode.e };
  const storage = {
    purpose: "storage",
    words: new Float64Array(),
    size: storageWords,
    mode: Mode.r | Mode.w,
  };
  yield* withTemporary(shell, storage, (storageSegment) =>
    withTemporary(shell, text, (segment) =>
      execute(new Execution(shell, data, storageSegment), segment),
    ),
  );
}
