// The decision on a login whose password is right. It has three parts: the user's identity (do the
// tables list them?), their terms (ring, home directory and so on), and load control (is there
// room?).
//
// Deciding reads the tables and changes nothing. A login decides and acts in one step, so no table
// can change in between. The `explain_login` command makes the same decision, and only describes
// it.

import { grouped } from "../../base/phrases.js";
import { type User, userName } from "../../rings/user.js";
import type { ControlContext } from "../context.js";
import { type Admission, admit, limitsReached, loadOf } from "../sessions/load-control.js";
import type { Session } from "../sessions/session.js";
import type { Sessions } from "../sessions/sessions.js";
import { Attribute } from "../tables/attributes.js";
import { ANONYMOUS, USER_LIMIT } from "../tables/names.js";
import { administratorToAsk, type Identity, identify, LoginRefusal } from "./identity.js";
import type { LoginOptions } from "./login-line.js";
import { type Terms, termsOf } from "./terms.js";

export interface Decision {
  readonly identity: Identity;
  readonly terms: Terms;
  readonly admission: Admission<Session>;
}

/**
 * Receives each part of a decision as soon as it is made. `explain_login` uses this to show how far
 * a refused login got, and the login probe uses it to time the parts.
 */
export interface DecisionObserver {
  onIdentity?(identity: Identity): void;
  onTerms?(terms: Terms): void;
  onAdmission?(admission: Admission<Session>): void;
}

/** Returns the decision to admit a user, or throws a `LoginRefusal` if they may not log in. */
export function decideLogin(
  { tables, machine, hierarchy }: ControlContext,
  sessions: Sessions,
  user: User,
  options: LoginOptions,
  observer: DecisionObserver = {},
): Decision {
  if (sessions.closed !== undefined) throw new LoginRefusal(sessions.closed, "Try again later");
  const identity = identify(tables, machine.clock, user);
  observer.onIdentity?.(identity);
  if (user.person === ANONYMOUS) requireAnonymousAllowed(identity);
  else requireFirstLogin(sessions, user, identity);

  const terms = termsOf(hierarchy, tables.sat.weights, user, identity, options);
  observer.onTerms?.(terms);
  if (sessions.all.length >= USER_LIMIT) {
    const reason = `The system holds its limit of ${grouped(USER_LIMIT)} users`;
    throw new LoginRefusal(reason, "Try again when someone has logged out");
  }

  const admission = admit(sessions.all, sessions.limit, identity.project.primaryLines, {
    project: user.project,
    weight: terms.weight,
    partyLine: (identity.attributes & Attribute.primary_line) !== 0,
    force: options.force === true,
    noPreempt: options.noPreempt === true,
  });
  observer.onAdmission?.(admission);
  if (admission.status === "refused") {
    const reason = admission.reasons.at(-1)?.replace(/\.$/, "") ?? "";
    throw new LoginRefusal(reason, adviceWhenFull(sessions, identity, terms));
  }
  return { identity, terms, admission };
}

/**
 * Returns advice for a user who finds the system full. It suggests waiting only if that can help,
 * and -force only if the user may give it.
 */
function adviceWhenFull(
  { all, limit }: Sessions,
  { attributes }: Identity,
  { weight }: Terms,
): string {
  const limits = [...limitsReached(loadOf(all), limit, weight).keys()].join(" and ");
  const ask = `a system administrator or the operator to raise ${limits}`;
  const advice =
    weight > limit.units ? `Ask ${ask}` : `Try again when someone has logged out, or ask ${ask}`;
  return attributes & Attribute.guaranteed_login
    ? `${advice}. To enter over the limit, add -force`
    : advice;
}

/**
 * Checks that the project's mask (the attributes that it may grant) still has `anonymous`. The
 * check is not in `identify`, so removing that attribute stops new logins but logs nobody out.
 */
function requireAnonymousAllowed({ project }: Identity): void {
  if (project.mask & Attribute.anonymous) return;
  const reason = `The mask of ${project.project} does not allow anonymous users`;
  throw new LoginRefusal(reason, "A system administrator can add anonymous to it");
}

/** Refuses a user who is already logged in, unless they have the `multip` attribute. */
function requireFirstLogin(
  sessions: Sessions,
  user: User,
  { attributes, project }: Identity,
): void {
  if (attributes & Attribute.multip) return;
  const name = userName(user);
  const other = sessions.all.find((session) => session.name === name);
  if (other === undefined) return;
  const reason = `${name} is already logged in, on ${other.terminalName}`;
  throw new LoginRefusal(
    reason,
    `Log out there first, or ask ${administratorToAsk(project, Attribute.multip)} for the multip attribute`,
  );
}
