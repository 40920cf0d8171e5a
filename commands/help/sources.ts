// This module gives advice to a user who typed the name of a program that exists only as source
// text. The advice says how to assemble or run the source.

import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import { childPath, entryNameOf, isPathname } from "../../hierarchy/names/pathname.js";
import { lineOf } from "../listener/command-line.js";
import type { Shell } from "../shell.js";
import { mayAddTo, mayRead } from "../terminal/visible-names.js";
import { firstFollowable } from "./hints.js";

export const SAMPLES = ">samples";

/** Maps the suffix of each kind of source to the command that assembles or runs it. */
const TRANSLATORS = { alm: "alm", basic: "basic", ec: "exec_com" };

/**
 * Returns advice on assembling `stem`.alm, or "" if the user could not follow it. The assembler
 * needs a working directory in which the user can create a segment.
 */
function* assemblyAdvice(shell: Shell, stem: string): Native<string> {
  // A user of the special listener could not run the assembled program.
  if (shell.approved !== undefined) return "";
  const { working, home } = yield* shell.call(hcs.get_directories);
  const run = `and then ${lineOf([entryNameOf(yield* shell.absolute(stem))])} to run it.`;
  if (yield* mayAddTo(shell, working)) return `Type alm ${lineOf([stem])} to assemble it, ${run}`;
  if (!(yield* mayAddTo(shell, home))) return "";
  const source = lineOf([yield* shell.absolute(stem)]);
  return `Type change_wdir to go home, alm ${source} to assemble it there, ${run}`;
}

/**
 * Looks for a readable source called `name` in the working directory and then in >samples. Returns
 * advice on how to run it, or "" if there is no such source.
 */
export function* sourceAdvice(shell: Shell, name: string): Native<string> {
  const [, base = name, typedSuffix] = /^(.+)\.(alm|basic|ec)$/.exec(name) ?? [];
  for (const stem of isPathname(base) ? [base] : [base, childPath(SAMPLES, base)]) {
    for (const [suffix, command] of Object.entries(TRANSLATORS)) {
      if ((typedSuffix ?? suffix) !== suffix) continue;
      if (!(yield* mayRead(shell, `${stem}.${suffix}`))) continue;
      const advice =
        command === "alm"
          ? yield* assemblyAdvice(shell, stem)
          : yield* firstFollowable(shell, `Type ${command} ${lineOf([stem])} to run it.`);
      if (advice !== "") return `There is a source, ${stem}.${suffix}.\n${advice}`;
    }
  }
  return "";
}
