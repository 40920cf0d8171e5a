// The `alm` command: from a source segment to an object segment.

import { formatDiagnostics } from "../../base/diagnostics.js";
import { counted } from "../../base/phrases.js";
import { isRefusal } from "../../base/refusal.js";
import { lineBreaker } from "../../base/saved-text.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { entryNameOf, withSuffix } from "../../hierarchy/names/pathname.js";
import { wordContents } from "../../hierarchy/segments/text.js";
import { badArgument } from "../arguments.js";
import type { Command, Invocation } from "../command.js";
import { readSource } from "../compiling/source.js";
import { writeContents, writeText } from "../segments.js";
import type { Shell } from "../shell.js";
import { assemble } from "./assembler.js";

const FAILURE = "ASSEMBLY UNSUCCESSFUL.";
/** The host memory of one assembled word, in characters: the word, its copy in the object, and its line of the listing. */
const COST_OF_A_WORD = 2;
/** Comments and strings run to LF, whatever other line ends they hold. */
const withLineEnds = lineBreaker(/(?:["“”]|=\d{0,4}[as]|\b(?:aci|acc|bci)\b)[^\n]*/);

/** Gives the verdict. */
function* translate(shell: Shell, given: Invocation): Native<string> {
  const path = yield* shell.absolute(withSuffix(given.operand(0), "alm"));
  const sourceName = entryNameOf(path);
  const name = sourceName.slice(0, -".alm".length);
  if (name === "") throw badArgument("The source needs a name before its suffix", sourceName);
  // A listing whose name is too long is refused now, while nothing has been written.
  const listPath = given.has("-list") ? yield* shell.absolute(`${name}.list`) : undefined;
  const source = yield* withLineEnds(yield* readSource(shell, path));
  const assembled = yield* assemble(source, (count) =>
    shell.hostMemory.holdMore(count * COST_OF_A_WORD),
  );
  yield* shell.print(formatDiagnostics(assembled, source, sourceName));
  const { value, counts } = assembled;
  if (value === undefined) return `${FAILURE} ${counted(counts.error, "error")}; nothing written.`;
  // The object goes last, so that after any failure it is as it was.
  if (listPath !== undefined) yield* writeText(shell, listPath, yield* value.listing());
  yield* writeContents(shell, name, wordContents(value.object));
  return `ASSEMBLY SUCCESSFUL. Wrote ${name}${listPath === undefined ? "" : ` and ${name}.list`}.`;
}

export const alm: Command = {
  names: ["alm"],
  summary: "assemble a program into an object segment",
  operands: "PATH",
  controls: { "-list -ls": "also write X.list, with each line's locations and words in octal" },
  details:
    "It reads X.alm, whose suffix you may leave out, and writes X in the working directory. Type " +
    "X to run it. Every error is reported in one run, and after any error nothing is written.",
  *run(shell, given) {
    let verdict = FAILURE;
    try {
      verdict = yield* translate(shell, given);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      yield* shell.complain("alm", error);
    }
    yield* shell.print(verdict);
  },
};
