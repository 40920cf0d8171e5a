// The work of the `explain_login` command: what would happen if a user logged in now, and why.
//
// This code makes the same decision as a real login, describes each part, and changes nothing.

import { counted } from "../../base/phrases.js";
import { isRefusal } from "../../base/refusal.js";
import { INTERACTIVE_TAG, type User, userName } from "../../rings/user.js";
import type { ControlContext } from "../context.js";
import { requireAdministrator } from "../install/authority.js";
import type { Sessions } from "../sessions/sessions.js";
import { attributeNames } from "../tables/attributes.js";
import { ANYONE, type Attributes } from "../tables/definitions.js";
import { ANONYMOUS } from "../tables/names.js";
import { type DecisionObserver, decideLogin } from "./decision.js";
import type { Identity } from "./identity.js";
import { parseLoginLine } from "./login-line.js";
import type { Terms } from "./terms.js";

/** Returns the lines of the explanation. `words` are the words that would follow `login`. */
export function explainLogin(
  control: ControlContext,
  sessions: Sessions,
  asker: User,
  words: readonly string[],
): string[] {
  const { name, project: named, options } = parseLoginLine("login", words);
  const project = named || asker.project;
  requireAdministrator(control.tables, asker, project);
  const user = { person: name === ANYONE ? ANONYMOUS : name, project, tag: INTERACTIVE_TAG };
  const lines = [`If ${userName(user)} logged in now, with the right password:`];
  const add = (part: readonly string[]): unknown => lines.push(...part.map((line) => `  ${line}`));
  const observer: DecisionObserver = {
    onIdentity: (identity) => add(describeIdentity(identity)),
    onTerms: (terms) => add(describeTerms(terms)),
    onAdmission: ({ reasons }) => add(reasons),
  };
  try {
    const { admission, terms } = decideLogin(control, sessions, user, options, observer);
    const preempted = admission.preempted.map((session) => session.name).join(", ") || "nobody";
    return [
      ...lines,
      `Admitted (${admission.status}, ${counted(terms.weight, "unit")}), preempting ${preempted}.`,
    ];
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return [...lines, `Refused: ${error.message}`];
  }
}

const listed = (attributes: Attributes): string => attributeNames(attributes).join(", ") || "none";

function describeIdentity({ entry, project, attributes }: Identity): string[] {
  const heldBack = entry.attributes & ~attributes;
  return [
    `The PDT entry has initproc ${entry.initialProcedure}, and rings ${entry.lowRing} to ${entry.highRing}.`,
    `Attributes as written: ${listed(entry.attributes)}.`,
    `The mask of ${project.project}: ${listed(project.mask)}.`,
    `Attributes in effect: ${listed(attributes)}${heldBack ? `; held back: ${listed(heldBack)}` : ""}.`,
  ];
}

function describeTerms(terms: Terms): string[] {
  return [
    `The process starts in ring ${terms.ring}, in ${terms.homeDirectory}.`,
    `It runs ${terms.procedure.pathname()}, whose weight is ${counted(terms.weight, "unit")}.`,
  ];
}
