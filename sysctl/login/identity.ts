// A user's identity: whether the tables let a person use a project, and with which attributes.
//
// Three tables are read. The SAT (system administrator's table) lists the projects. Each project's
// PDT (project definition table) lists its users. The PNT (person name table) lists the persons.
//
// A login calls `identify` after the password. When a table changes, it is called again for the
// users who are logged in. So the reasons for refusing an identity are also the reasons for logging
// one out.

import { Refusal } from "../../base/refusal.js";
import { type Clock, formatTime } from "../../emu/clock.js";
import type { User } from "../../rings/user.js";
import { Attribute } from "../tables/attributes.js";
import { ANYONE, type Attributes, type PdtEntry, type SatEntry } from "../tables/definitions.js";
import { attributesInEffect } from "../tables/in-effect.js";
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
  /**
   * The attributes in effect: those in the user's PDT entry that the project's mask also allows.
   */
  readonly attributes: Attributes;
  /** When a temporary person expires, on the calendar clock. It is undefined for anyone else. */
  readonly expires: number | undefined;
}

/** The refusal of a login. The reason names the cause, and the advice says what the user can do. */
export class LoginRefusal extends Refusal {
  constructor(reason: string, advice: string) {
    super("no_access", reason, `${advice}.`);
  }
}

/**
 * Returns whom a user should ask for a change to their PDT entry. A project administrator can grant
 * only the attributes in the project's mask, so any other attribute needs a system administrator.
 */
export const administratorToAsk = (
  { administrators, mask }: SatEntry,
  attribute: Attributes = 0,
): string =>
  administrators.length > 0 && (mask & attribute) === attribute
    ? "your project administrator"
    : "a system administrator";

/** Returns a user's identity, or throws a `LoginRefusal` if the tables do not admit them. */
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
  const administrator =
    project.administrators.length > 0 ? "Its administrator" : "A system administrator";
  const pdt = tables.pdt(project);
  if (pdt === undefined) {
    const advice = `${administrator} must install one`;
    throw new LoginRefusal(`The project ${user.project} has no installed PDT`, advice);
  }

  const anonymous = user.person === ANONYMOUS;
  const expires = anonymous ? undefined : checkPerson(tables, clock, user);
  const entry = pdt.find(anonymous ? ANYONE : user.person);
  if (entry === undefined) {
    const who = anonymous ? "anonymous users" : user.person;
    const advice =
      anonymous && (project.mask & Attribute.anonymous) === 0
        ? "A system administrator can allow them. If you are registered, use login"
        : `${administrator} can add ${anonymous ? "a * entry" : "the entry"} and install it`;
    throw new LoginRefusal(`The PDT of ${user.project} does not list ${who}`, advice);
  }
  const withheld = anonymous ? Attribute.administrator : 0;
  return { project, entry, attributes: attributesInEffect(project, entry) & ~withheld, expires };
}

/**
 * Checks that a person is registered and valid on this project. Returns their expiry time, if any.
 */
function checkPerson(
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
