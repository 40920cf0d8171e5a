// Compile and go: a program runs from temporary segments in the process directory.
//
// After a QUIT, a 1-unit user can name those segments to the editor. So the object is made, shut to
// writing and given a number in one step, with no yield, and from then on only the number is used.
// The storage must stay open to writing, and therefore holds no address, only numbers and strings.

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
import { namingStrangers } from "./source.js";

interface Temporary {
  readonly purpose: string;
  readonly words: Float64Array;
  /** Its size, in words. All of that is charged to the quota at once, not in the midst of the run. */
  readonly size: number;
  readonly mode: number;
}

/** Runs that are suspended have segments too, and the user may have made some with such names. */
function* unusedPath(shell: Shell, purpose: string): Native<string> {
  const { process } = yield* shell.call(hcs.get_directories);
  for (let number = 1; ; number++, yield) {
    const path = childPath(process, `basic_${purpose}_${number}`);
    if ((yield* unlessMissing(shell.call(hcs.status, path))) === undefined) return path;
  }
}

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
      // Meanwhile it may have been renamed or deleted, and its name given to something else.
      const known = (yield* shell.call(hcs.known_segments)).find((one) => one.segment === segment);
      if (known?.deleted === false) yield* shell.call(hcs.delete_entry, known.path, false);
    }
  });
}

/** Text with no name is the workspace's, where a place in the source would mean nothing. */
export function* showDiagnostics(
  shell: Shell,
  compilation: Compilation<unknown>,
  source: string,
  name = "",
): Native<void> {
  for (const line of formatDiagnostics(namingStrangers(compilation, source), source, name)) {
    yield* shell.print(line.replace(/^:\d+:\d+: /, ""));
    yield;
  }
}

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
