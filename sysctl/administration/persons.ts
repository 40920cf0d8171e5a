// Makes proposals that change the person name table (PNT): registering a permanent or temporary
// person, and resetting a password.
//
// Each function can be called without a password. A command uses this to find out whether the
// change would be allowed, before it asks the administrator to type the password.

import { Refusal } from "../../base/refusal.js";
import { awaiting, type Native } from "../../emu/scheduler/event-channel.js";
import type { Caller } from "../../hierarchy/access/permissions.js";
import { type User, userName } from "../../rings/user.js";
import type { ControlContext } from "../context.js";
import { anyPatternMatches, authorityOf, hasIdentity } from "../install/authority.js";
import type { Proposal } from "../install/proposal.js";
import type { Setting } from "../master-files/editing.js";
import { Attribute } from "../tables/attributes.js";
import type { PasswordHash } from "../tables/definitions.js";
import { ANONYMOUS, personNameProblem, projectNameProblem } from "../tables/names.js";
import { HASH_COST } from "../tables/password-hash.js";
import { permanentPerson } from "../tables/pnt.js";
import { parseExpiry } from "./expiry.js";
import { editPmf, requireNoProblem } from "./project-users.js";

/** A new password, or undefined if the proposal will only be checked and not installed. */
export type Password = string | undefined;

/** A placeholder hash for a proposal that is only checked. No password matches it. */
const NO_HASH: PasswordHash = { ...HASH_COST, salt: new Uint8Array(), digest: new Uint8Array() };

function* hashOf({ passwords }: ControlContext, password: Password): Native<PasswordHash> {
  return password === undefined ? NO_HASH : yield* awaiting(passwords.hash(password));
}

/**
 * Proposes to register a permanent person. The name of an expired temporary person may be reused.
 */
export function* register(
  control: ControlContext,
  name: string,
  defaultProject: string,
  password: Password,
): Native<Proposal> {
  const { tables, machine } = control;
  const { pnt } = tables;
  requireNoProblem(
    personNameProblem(name) ??
      (defaultProject === "" ? undefined : projectNameProblem(defaultProject)),
  );
  const known = pnt.find(name);
  if (known?.temporaryOn === "")
    throw new Refusal("name_duplication", `${name} is registered already`);
  if (
    known !== undefined &&
    hasIdentity(tables, machine.clock, { person: name, project: known.temporaryOn })
  ) {
    const reason = `${name} is a temporary person on ${known.temporaryOn}. First type "remove_user ${name} ${known.temporaryOn}"`;
    throw new Refusal("name_duplication", reason);
  }
  pnt.requireRoomFor(name);
  return { persons: [permanentPerson(name, yield* hashOf(control, password), defaultProject)] };
}

export interface Temporary {
  readonly name: string;
  readonly project: string;
  readonly expiry: string;
  readonly settings: readonly Setting[];
}

/**
 * Proposes to register a temporary person and add them to the project. If the person is already
 * temporary on that project, the registration is renewed.
 */
export function* registerTemporary(
  control: ControlContext,
  caller: Caller,
  temporary: Temporary,
  password: Password,
): Native<Proposal> {
  const { tables, machine } = control;
  const { name, project, settings } = temporary;
  const { mask } = tables.requireProject(project);
  requireRegisteredAdministrator(control, caller.user, project);
  if ((mask & Attribute.temp_persons) === 0) {
    throw new Refusal(
      "no_access",
      `The mask of ${project} lacks temp_persons, which a system administrator can add`,
    );
  }
  requireNoProblem(personNameProblem(name));
  if ((tables.pnt.find(name)?.temporaryOn ?? project) !== project) {
    throw new Refusal(
      "name_duplication",
      `The name ${name} is, or was, someone else's. Choose another`,
    );
  }
  tables.pnt.requireRoomFor(name);
  tables.pnt.requireShareFor(name, project);
  const expires = parseExpiry(temporary.expiry, machine.clock);
  const hash = yield* hashOf(control, password);
  const proposal = yield* editPmf(control, caller, project, (file) =>
    file.has(name) ? file.withSettings(name, settings) : file.withEntry(name, settings),
  );
  return {
    ...proposal,
    persons: [{ name, password: hash, defaultProject: project, temporaryOn: project, expires }],
  };
}

/**
 * Proposes a new password for a person. `user` is undefined when the operator makes the request.
 */
export function* setPassword(
  control: ControlContext,
  user: User | undefined,
  name: string,
  password: Password,
): Native<Proposal> {
  const { tables } = control;
  requireNoProblem(personNameProblem(name));
  const temporaryOn = tables.pnt.find(name)?.temporaryOn;
  const authority = user === undefined ? "system" : authorityOf(tables, user, temporaryOn);
  if (authority !== "system" && authority !== "registered") {
    const reason =
      "Only a system administrator may set a password, or a project's administrator that of its temporary persons";
    const advice =
      user?.person === ANONYMOUS ? "" : ". To change your own, log in with -change_password";
    throw new Refusal("no_access", reason + advice);
  }
  if (temporaryOn === undefined) {
    // Damage to the PNT may have removed every system administrator. The operator may therefore
    // register a system administrator again by setting their password.
    const home = user === undefined ? yield* systemAdministratorProject(control, name) : undefined;
    if (home === undefined) throw new Refusal("no_entry", `${name} is not registered`);
    return yield* register(control, name, home, password);
  }
  const hash = yield* hashOf(control, password);
  const person = tables.pnt.find(name);
  return { persons: person === undefined ? [] : [{ ...person, password: hash }] };
}

/**
 * Returns a project that lists this person as a user, and on which they are a system administrator.
 */
function* systemAdministratorProject(
  { tables }: ControlContext,
  person: string,
): Native<string | undefined> {
  const { administrators, projects } = yield* tables.sat.definition();
  return projects.find(
    (entry) =>
      anyPatternMatches(administrators, person, entry.project) &&
      tables.pdt(entry)?.find(person) !== undefined,
  )?.project;
}

function requireRegisteredAdministrator(
  { tables }: ControlContext,
  user: User,
  project: string,
): void {
  if (["system", "registered"].includes(authorityOf(tables, user, project))) return;
  throw new Refusal(
    "no_access",
    `${userName(user)} is not a registered administrator of ${project}`,
  );
}
