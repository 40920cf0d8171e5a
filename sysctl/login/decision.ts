// The whole decision on a login, once the password is right: identity, terms and load control.
//
// It reads the tables and changes nothing. Login makes it and carries it out in one step, so no
// table can change between the two, and `explain_login` makes the same one and only tells it.

import { grouped } from "../../base/phrases.js";
import { type User, userName } from "../../rings/user.js";
import type { ControlContext } from "../context.js";
import { type Admission, admit, limitsReached, loadOf } from "../sessions/load-control.js";
import type { Session } from "../sessions/session.js";
import type { Sessions } from "../sessions/sessions.js";
import { Attribute } from "../tables/attributes.js";
import { ANONYMOUS, USER_LIMIT } from "../tables/names.js";
import { giverOf, type Identity, identify, LoginRefusal } from "./identity.js";
import type { LoginOptions } from "./login-line.js";
import { type Terms, termsOf } from "./terms.js";

export interface Decision {
  readonly identity: Identity;
  readonly terms: Terms;
  readonly admission: Admission<Session>;
}

/**
 * Throws a refusal unless he may enter. `onStep` is given each part as it is settled, so that a
 * refusal can be explained as far as it got.
 */
export function decideLogin(
  { tables, machine, hierarchy }: ControlContext,
  sessions: Sessions,
  user: User,
  options: LoginOptions,
  onStep?: (step: Partial<Decision>) => void,
): Decision {
  if (sessions.closed !== undefined) throw new LoginRefusal(sessions.closed, "Try again later");
  const identity = identify(tables, machine.clock, user);
  onStep?.({ identity });
  if (user.person === ANONYMOUS) requireAnonymousAllowed(identity);
  else requireFirstLogin(sessions, user, identity);

  const terms = termsOf(hierarchy, tables.sat.weights, user, identity, options);
  onStep?.({ terms });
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
  onStep?.({ admission });
  if (admission.status === "refused") {
    const reason = admission.reasons.at(-1)?.replace(/\.$/, "") ?? "";
    throw new LoginRefusal(reason, adviceWhenFull(sessions, identity, terms));
  }
  return { identity, terms, admission };
}

/** Waiting is advised only if it can help, and -force only to a user who may give it. */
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

/** The mask may have lost `anonymous` since the PDT was installed. That voids nobody who is in. */
function requireAnonymousAllowed({ project }: Identity): void {
  if (project.mask & Attribute.anonymous) return;
  const reason = `The mask of ${project.project} does not allow anonymous users`;
  throw new LoginRefusal(reason, "A system administrator can add anonymous to it");
}

function requireFirstLogin(
  sessions: Sessions,
  user: User,
  { attributes, project }: Identity,
): void {
  if (attributes & Attribute.multip) return;
  const name = userName(user);
  const other = sessions.all.find((session) => session.name === name);
  if (other === undefined) return;
  const reason = `${name} is already logged in, on ${other.lineName}`;
  throw new LoginRefusal(
    reason,
    `Log out there first, or ask ${giverOf(project, Attribute.multip)} for the multip attribute`,
  );
}
