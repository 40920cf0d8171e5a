// Implements the `alm` command, which assembles a source segment into an object segment that the
// user can run. ALM is the assembly language of Multics.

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
/**
 * How much host memory is counted for one assembled word, in characters. The figure covers the
 * word, its copy in the object, and its line of the listing.
 */
const COST_OF_A_WORD = 2;
/** Replaces unusual line ends with LF (line feed), except inside comments and strings. */
const withLineEnds = lineBreaker(/(?:["“”]|=\d{0,4}[as]|\b(?:aci|acc|bci)\b)[^\n]*/);

/** Assembles the source and writes the results. Returns the last line for `alm` to print. */
function* translate(shell: Shell, given: Invocation): Native<string> {
  const path = yield* shell.absolute(withSuffix(given.operand(0), "alm"));
  const sourceName = entryNameOf(path);
  const name = sourceName.slice(0, -".alm".length);
  if (name === "") throw badArgument("The source needs a name before its suffix", sourceName);
  // Check the listing's name now, so that a name that is too long is refused before any writing.
  const listPath = given.has("-list") ? yield* shell.absolute(`${name}.list`) : undefined;
  const source = yield* withLineEnds(yield* readSource(shell, path));
  const assembled = yield* assemble(source, (count) =>
    shell.hostMemory.holdMore(count * COST_OF_A_WORD),
  );
  yield* shell.print(formatDiagnostics(assembled, source, sourceName));
  const { value, counts } = assembled;
  if (value === undefined) return `${FAILURE} ${counted(counts.error, "error")}; nothing written.`;
  // The object is written last, so that the old object is unchanged if an earlier step is refused.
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
    "The assembler reads the source X.alm and writes the object segment X in the working " +
    "directory. You may leave the suffix .alm out of PATH. Type X to run the program. All errors " +
    "are reported in one run, and nothing is written if there is any error.",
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
