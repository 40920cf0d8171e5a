// Changes to the PNT: registering persons, lasting or temporary, and resetting passwords.
//
// Each is checked before its password is wanted, so that a command can ask whether it would be
// allowed, and only then have the password typed.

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

/** Undefined while the caller is only asking. A proposal made so is checked, but never applied. */
export type Password = string | undefined;

/** Stands in a proposal that is only checked. No password matches it. */
const NO_HASH: PasswordHash = { ...HASH_COST, salt: new Uint8Array(), digest: new Uint8Array() };

function* hashOf({ passwords }: ControlContext, password: Password): Native<PasswordHash> {
  return password === undefined ? NO_HASH : yield* awaiting(passwords.hash(password));
}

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

/** It also puts him on the project. For one who is temporary there already, it is a renewal. */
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

/** With no user, the request is the operator's. */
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
    // Damage to the PNT may have left nobody who could register anyone, but the operator.
    const home = user === undefined ? yield* systemAdministratorProject(control, name) : undefined;
    if (home === undefined) throw new Refusal("no_entry", `${name} is not registered`);
    return yield* register(control, name, home, password);
  }
  const hash = yield* hashOf(control, password);
  const person = tables.pnt.find(name);
  return { persons: person === undefined ? [] : [{ ...person, password: hash }] };
}

/** A project whose PDT lists this person, and on which he is a system administrator. */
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
