// Advice for someone who typed the name of a program that is still source text.

import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import { childPath, entryNameOf, isPathname } from "../../hierarchy/names/pathname.js";
import { lineOf } from "../listener/command-line.js";
import type { Shell } from "../shell.js";
import { mayAddTo, mayRead } from "../terminal/visible-names.js";
import { firstFollowable } from "./hints.js";

export const SAMPLES = ">samples";

/** Each suffix, with the command that takes a source of that kind. */
const TRANSLATORS = { alm: "alm", basic: "basic", ec: "exec_com" };

function* assemblyAdvice(shell: Shell, stem: string): Native<string> {
  // A limited listener could not run the program afterwards.
  if (shell.approved !== undefined) return "";
  const { working, home } = yield* shell.call(hcs.get_directories);
  const run = `and then ${lineOf([entryNameOf(yield* shell.absolute(stem))])} to run it.`;
  if (yield* mayAddTo(shell, working)) return `Type alm ${lineOf([stem])} to assemble it, ${run}`;
  if (!(yield* mayAddTo(shell, home))) return "";
  const source = lineOf([yield* shell.absolute(stem)]);
  return `Type change_wdir to go home, alm ${source} to assemble it there, ${run}`;
}

/** How to run a readable source called `name`, in the working directory or the samples. "" if none. */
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
