// What would happen if a user logged in now, and why. It is the login's own decision, told step by
// step and not carried out.

import { counted } from "../../base/phrases.js";
import { isRefusal } from "../../base/refusal.js";
import { INTERACTIVE_TAG, type User, userName } from "../../rings/user.js";
import type { ControlContext } from "../context.js";
import { requireAdministrator } from "../install/authority.js";
import type { Sessions } from "../sessions/sessions.js";
import { attributeNames } from "../tables/attributes.js";
import { ANYONE, type Attributes } from "../tables/definitions.js";
import { ANONYMOUS } from "../tables/names.js";
import { type Decision, decideLogin } from "./decision.js";
import { parseLoginLine } from "./login-line.js";

/** `words` are those that would follow `login`. */
export function explainLogin(
  control: ControlContext,
  sessions: Sessions,
  asker: User,
  words: readonly string[],
): string[] {
  const { name, project: named, options } = parseLoginLine(false, words);
  const project = named || asker.project;
  requireAdministrator(control.tables, asker, project);
  const user = { person: name === ANYONE ? ANONYMOUS : name, project, tag: INTERACTIVE_TAG };
  const lines = [`If ${userName(user)} logged in now, with the right password:`];
  const tell = (step: Partial<Decision>): unknown =>
    lines.push(...stepLines(step).map((line) => `  ${line}`));
  try {
    const { admission, terms } = decideLogin(control, sessions, user, options, tell);
    const preempted = admission.preempted.map((victim) => victim.name).join(", ") || "nobody";
    return [
      ...lines,
      `Admitted (${admission.status}, ${counted(terms.weight, "unit")}), preempting ${preempted}.`,
    ];
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return [...lines, `Refused: ${error.message}`];
  }
}

const spelt = (attributes: Attributes): string => attributeNames(attributes).join(", ") || "none";

function stepLines({ identity, terms, admission }: Partial<Decision>): readonly string[] {
  if (identity !== undefined) {
    const { entry, project, attributes } = identity;
    const heldBack = entry.attributes & ~attributes;
    return [
      `The PDT entry has initproc ${entry.initialProcedure}, and rings ${entry.lowRing} to ${entry.highRing}.`,
      `Attributes as written: ${spelt(entry.attributes)}.`,
      `The mask of ${project.project}: ${spelt(project.mask)}.`,
      `Attributes in effect: ${spelt(attributes)}${heldBack ? `; held back: ${spelt(heldBack)}` : ""}.`,
    ];
  }
  if (terms !== undefined) {
    return [
      `The process starts in ring ${terms.ring}, in ${terms.homeDirectory}.`,
      `It runs ${terms.procedure.pathname()}, whose weight is ${counted(terms.weight, "unit")}.`,
    ];
  }
  return admission?.reasons ?? [];
}
