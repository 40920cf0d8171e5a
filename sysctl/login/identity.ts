// Whether a person is a user on a project, according to the tables as they stand now.
//
// Login asks this after the password, and it is asked again of everyone who is in whenever a table
// changes. So the one reason to refuse an identity is also the one reason to void it.

import { Refusal } from "../../base/refusal.js";
import { type Clock, formatTime } from "../../emu/clock.js";
import type { User } from "../../rings/user.js";
import { Attribute } from "../tables/attributes.js";
import { ANYONE, type Attributes, type PdtEntry, type SatEntry } from "../tables/definitions.js";
import { ANONYMOUS } from "../tables/names.js";
import type { Person } from "../tables/pnt.js";

/**
 * The three lookups that decide an identity. Login passes the installed tables, and
 * `install -check` passes the tables as they would be after the install.
 */
export interface IdentityTables {
  readonly sat: { find(project: string): SatEntry | undefined };
  readonly pnt: { find(person: string): Person | undefined };
  pdt(project: SatEntry): { find(person: string): PdtEntry | undefined } | undefined;
}

export interface Identity {
  readonly project: SatEntry;
  readonly entry: PdtEntry;
  /** Those in effect: what the entry has and the mask allows. */
  readonly attributes: Attributes;
  /** For a temporary person. */
  readonly expires: number | undefined;
}

/** Refuses a login. The reason names the cause, and the advice says what the caller can do. */
export class LoginRefusal extends Refusal {
  constructor(reason: string, advice: string) {
    super("no_access", reason, `${advice}.`);
  }
}

/** Whom to ask for a change to a PDT entry. The attribute that is wanted, if any, must be in the mask. */
export const giverOf = ({ administrators, mask }: SatEntry, attribute: Attributes = 0): string =>
  administrators.length > 0 && (mask & attribute) === attribute
    ? "your project administrator"
    : "a system administrator";

export function identify(
  tables: IdentityTables,
  clock: Clock,
  user: Pick<User, "person" | "project">,
): Identity {
  const project = tables.sat.find(user.project);
  if (project === undefined) {
    const advice = "Check its spelling and capitals, or ask a system administrator to add it";
    throw new LoginRefusal(`There is no project ${user.project} in the SAT`, advice);
  }
  const keeper = project.administrators.length > 0 ? "Its administrator" : "A system administrator";
  const pdt = tables.pdt(project);
  if (pdt === undefined) {
    const advice = `${keeper} must install one`;
    throw new LoginRefusal(`The project ${user.project} has no installed PDT`, advice);
  }

  const anonymous = user.person === ANONYMOUS;
  const expires = anonymous ? undefined : temporaryUntil(tables, clock, user);
  const entry = pdt.find(anonymous ? ANYONE : user.person);
  if (entry === undefined) {
    const who = anonymous ? "anonymous users" : user.person;
    const advice =
      anonymous && (project.mask & Attribute.anonymous) === 0
        ? "A system administrator can allow them. If you are registered, use login"
        : `${keeper} can add ${anonymous ? "a * entry" : "the entry"} and install it`;
    throw new LoginRefusal(`The PDT of ${user.project} does not list ${who}`, advice);
  }
  const allowed = anonymous ? project.mask & ~Attribute.administrator : project.mask;
  return { project, entry, attributes: entry.attributes & allowed, expires };
}

function temporaryUntil(
  tables: IdentityTables,
  clock: Clock,
  user: Pick<User, "person" | "project">,
): number | undefined {
  const person = tables.pnt.find(user.person);
  if (person === undefined) {
    const advice = "A system administrator can register that name";
    throw new LoginRefusal(`${user.person} is not a registered person`, advice);
  }
  if (person.temporaryOn === "") return undefined;
  if (person.temporaryOn !== user.project) {
    const reason = `${user.person} is a temporary person, valid on ${person.temporaryOn} alone`;
    throw new LoginRefusal(reason, "Log in on that project");
  }
  if (clock.calendar() >= person.expires) {
    const reason = `The temporary person ${user.person} expired at ${formatTime(clock, person.expires)}`;
    throw new LoginRefusal(reason, "The project's administrator can renew the name");
  }
  return person.expires;
}
