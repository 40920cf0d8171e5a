// The code behind the `project_admin_` and `admin_gate_` gates, which read and change the tables.
//
// A gate that changes a table builds a proposal (a description of the change) and hands it to the
// system control process, which checks and installs one proposal at a time. The caller waits for
// the report. The caller's identity comes from their process, never from an argument. The
// `admin_gate_` gates do not check who is calling, because that segment's ACL (access control list)
// already has.

import { Refusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";
import { SECOND } from "../../emu/clock.js";
import { awaiting, type Native } from "../../emu/scheduler/event-channel.js";
import { wordsOf } from "../../emu/words.js";
import { childPath } from "../../hierarchy/names/pathname.js";
import { readContents } from "../../hierarchy/segments/contents.js";
import type { GateBodies } from "../../rings/gatekeeper.js";
import type { Process } from "../../rings/process.js";
import { userName } from "../../rings/user.js";
import { inOneStep } from "../activities.js";
import { register, registerTemporary, setPassword } from "../administration/persons.js";
import { addUser, removeUser } from "../administration/project-users.js";
import { deleteProject, editProject, newProject } from "../administration/projects.js";
import { submittedTable } from "../administration/submitted-tables.js";
import type { ControlContext } from "../context.js";
import type { adminGate, PersonStatus, projectAdmin } from "../gates.js";
import { authorityOf } from "../install/authority.js";
import { type InstalledTables, pmfName, SMF_PATH } from "../install/installed-tables.js";
import type { Installer } from "../install/installer.js";
import type { Proposal } from "../install/proposal.js";
import type { Report } from "../install/report.js";
import { explainLogin } from "../login/explanation.js";
import type { Operator } from "../operator/operator.js";
import type { Sessions } from "../sessions/sessions.js";
import { withPasswordAsInstalled } from "../tables/definitions.js";
import { endsTurn } from "../tables/hashed-table.js";
import { PASSWORD_HASH_WORDS, passwordHashField } from "../tables/password-hash.js";
import { encodePdt } from "../tables/pdt.js";

/**
 * Submits a proposal on a caller's behalf, and waits for the report. `what` names it in the log.
 */
type Propose = (
  caller: Process,
  what: string,
  proposal: Native<Proposal>,
  checkOnly?: boolean,
) => Native<Report>;

const proposer =
  ({ activities }: ControlContext, installer: Installer): Propose =>
  (caller, what, proposal, checkOnly = false) =>
    awaiting(
      activities.runExclusively(
        unlessCallerEnded(caller, installer.submit(caller.user, what, proposal, checkOnly)),
      ),
    );

/**
 * Skips a request whose caller has logged out before its turn. All requests wait in one queue,
 * which a user could otherwise fill by sending a request and hanging up, again and again.
 */
function* unlessCallerEnded<Result>(caller: Process, request: Native<Result>): Native<Result> {
  if (caller.task.state === "stopped") throw new Refusal("not_done", "Its sender has gone");
  return yield* request;
}

export function projectAdminBodies(
  control: ControlContext,
  sessions: Sessions,
  installer: Installer,
): GateBodies<typeof projectAdmin> {
  const { tables, passwords, attachments } = control;
  const propose = proposer(control, installer);
  const addingUser =
    (checkOnly: boolean): GateBodies<typeof projectAdmin>["add_user"] =>
    (caller, person, project, settings) => {
      const proposal = addUser(control, caller, person, project, settings);
      return propose(caller, `add_user: ${person}.${project}`, proposal, checkOnly);
    };
  return {
    install: (caller, kind, table, checkOnly) =>
      propose(caller, `install: a ${kind.toUpperCase()}`, submittedTable(kind, table), checkOnly),
    // An administrator of the project gets a hash with the salt that is already installed. If the
    // password has not changed, compiling the master file again then produces the same table.
    *hash_password(caller, name, password): Native<Float64Array> {
      const project =
        authorityOf(tables, caller.user, name) === "none" ? undefined : tables.sat.find(name);
      const installed = project && tables.pdt(project)?.anonymousPassword;
      const salt = typeof installed === "object" ? installed.salt : undefined;
      // The hash waits in the queue of the terminal's origin, or in the user's own if there is no
      // terminal.
      const requester = {
        origin: attachments.terminalOf(caller)?.origin ?? userName(caller.user),
        get connected(): boolean {
          return caller.task.state !== "stopped";
        },
      };
      const hash = yield* awaiting(passwords.hash(password, requester, salt));
      const block = new Float64Array(PASSWORD_HASH_WORDS);
      passwordHashField(0).set(wordsOf(block), 0, hash);
      return block;
    },
    add_user: addingUser(false),
    check_add_user: addingUser(true),
    remove_user: (caller, person, project) =>
      propose(
        caller,
        `remove_user: ${person}.${project}`,
        removeUser(control, caller, person, project),
      ),
    register_temporary(caller, name, project, expiry, settings, password, checkOnly) {
      const proposal = registerTemporary(
        control,
        caller,
        { name, project, expiry, settings },
        checkOnly ? undefined : password,
      );
      return propose(caller, `register_temporary: ${name}.${project}`, proposal, checkOnly);
    },
    master_file({ user }, name) {
      if (authorityOf(tables, user, name) === "none") return "";
      const project = tables.sat.find(name);
      if (project !== undefined) return childPath(project.directory, pmfName(name));
      return name === "" ? SMF_PATH : "";
    },
    explain_login: (caller, words) => explainLogin(control, sessions, caller.user, words),
    set_password: (caller, name, password, checkOnly) =>
      propose(
        caller,
        `set_password: ${name}`,
        setPassword(control, caller.user, name, checkOnly ? undefined : password),
        checkOnly,
      ),
  };
}

export function adminGateBodies(
  control: ControlContext,
  installer: Installer,
  operator: Operator,
): GateBodies<typeof adminGate> {
  const { tables, activities, log } = control;
  const propose = proposer(control, installer);
  const changingProject =
    (
      command: string,
      change: typeof newProject,
      checkOnly: boolean,
    ): GateBodies<typeof adminGate>["new_project"] =>
    (caller, name, settings) =>
      propose(caller, `${command}: ${name}`, change(control, caller, name, settings), checkOnly);
  return {
    read_pdt: (_caller, project) =>
      awaiting(activities.runExclusively(pdtWithoutHash(tables, project))),
    read_sat: () =>
      awaiting(activities.runExclusively(inOneStep(() => readContents(tables.satSegment).words))),
    list_persons: () => listPersons(tables),
    read_log: () => log.lines(),
    register: (caller, name, defaultProject, password, checkOnly) =>
      propose(
        caller,
        `register: ${name}`,
        register(control, name, defaultProject, checkOnly ? undefined : password),
        checkOnly,
      ),
    new_project: changingProject("new_proj", newProject, false),
    check_new_project: changingProject("new_proj", newProject, true),
    edit_project: changingProject("edit_proj", editProject, false),
    check_edit_project: changingProject("edit_proj", editProject, true),
    delete_project: (caller, name) =>
      propose(caller, `delete_proj: ${name}`, deleteProject(control, caller, name)),
    operator_request: (caller, words) =>
      awaiting(activities.run(operator.perform(caller.user, words))),
  };
}

/**
 * Returns the words of a project's PDT (its table of users). An installed password hash must never
 * leave ring 0, so a marker that means "as installed" takes its place.
 */
function* pdtWithoutHash(tables: InstalledTables, name: string): Work<Float64Array> {
  const pdt = tables.pdt(tables.requireProject(name));
  if (pdt === undefined) throw new Refusal("no_entry", `The project ${name} has no installed PDT`);
  return yield* encodePdt(withPasswordAsInstalled(yield* pdt.definition()));
}

function* listPersons({ pnt }: InstalledTables): Work<PersonStatus[]> {
  const found: PersonStatus[] = [];
  for (let index = 0; index < pnt.count; index++) {
    const { name, defaultProject, temporaryOn, expires } = pnt.entry(index);
    found.push({ name, defaultProject, temporaryOn, expires: expires / SECOND });
    if (endsTurn(index)) yield;
  }
  return found;
}
