// Asking system control for a change in two steps, so that a warning comes before the change does.

import type { Native } from "../../emu/scheduler/event-channel.js";
import type { Report } from "../../sysctl/gates.js";
import { isLookAlikeWarning } from "../../sysctl/tables/look-alike-names.js";
import type { Shell } from "../shell.js";

/**
 * Checks a change, prints its warnings of look-alike names, and only then makes it. A change that
 * fails the check is not tried. The report leaves out the warnings that have been printed.
 */
export function* warningFirst(
  shell: Shell,
  check: Native<Report>,
  change: (warned: boolean) => Native<Report>,
): Native<Report> {
  const checked = yield* check;
  if (checked.problems.length > 0) return checked;
  const warnings = checked.notes.filter(isLookAlikeWarning);
  if (warnings.length > 0) yield* shell.print(warnings.map((warning) => `${warning}.`));
  const { problems, notes } = yield* change(warnings.length > 0);
  return { problems, notes: notes.filter((note) => !warnings.includes(note)) };
}
