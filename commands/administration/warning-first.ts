// Asks system control for a change in two steps: first a check, and then the change itself. An
// administrator therefore sees any warning about look-alike names (different names that look the
// same on the screen) before the change is made.

import type { Native } from "../../emu/scheduler/event-channel.js";
import type { Report } from "../../sysctl/gates.js";
import { isLookAlikeWarning } from "../../sysctl/tables/look-alike-names.js";
import type { Shell } from "../shell.js";

/**
 * Checks a change, prints any warnings about look-alike names, and only then makes the change. A
 * change that fails the check is not tried. Returns the report, without the warnings that have
 * already been printed.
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
