// This module gives advice after a gate has refused an administrator's command. The advice says who
// may use the command, and what this user can do instead. It is worked out after the refusal, and
// plays no part in deciding it.

import type { Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import { childPath, parentPath, SYSTEM_LIBRARY } from "../../hierarchy/names/pathname.js";
import { type OwnProject, systemControl } from "../../sysctl/gates.js";
import { lineOf } from "../listener/command-line.js";
import type { Shell } from "../shell.js";
import { mayRead } from "../terminal/visible-names.js";
import { holdsRank, isAtLeast, type Rank, rankNeeded } from "./availability.js";
import { firstFollowable } from "./hints.js";
import { wrapped } from "./text.js";

const ADMIN_GATE = childPath(SYSTEM_LIBRARY, "admin_gate_");
const SYSTEM_TABLES = ">sc1";

/** These two patterns match the reasons that system control gives when a user lacks authority. */
const NOT_THIS_PROJECT = /is not an? (registered )?administrator of /;
const NOT_THE_SYSTEM = /^Only a system administrator may (install a SAT|set a password)/;

/** The most projects of the user's that one piece of advice names. */
const PROJECTS_NAMED = 4;

export const WHO_MAY: Readonly<Record<Rank, string>> = {
  delegated: "an administrator of the project, or a system administrator",
  registered: "a registered administrator of the project, or a system administrator",
  system: "a system administrator",
};

/**
 * Returns the rank that the user needed and did not have, or undefined if the refusal had another
 * cause.
 */
function* rankLacked(shell: Shell, command: string, refusal: Refusal): Native<Rank | undefined> {
  const { code, reason, subject } = refusal;
  const needed = rankNeeded(command);
  if (NOT_THE_SYSTEM.test(reason)) return "system";
  if (NOT_THIS_PROJECT.test(reason)) return needed;
  const denied = code === "no_access" || reason.startsWith("No access");
  if (!denied) return undefined;
  if (needed === "system" && subject === ADMIN_GATE) return needed;
  if (["cv_smf", "make_commands"].includes(command) && subject.startsWith(SYSTEM_TABLES))
    return (yield* holdsRank(shell, "system")) ? undefined : "system";
  // A delegated administrator is stopped by the access control list of the project master file
  // (PMF). That refusal says "no access", but its real cause is the user's rank.
  return needed === "registered" && !(yield* holdsRank(shell, needed)) ? needed : undefined;
}

/**
 * Returns hints about what the user could do instead of the refused command, best first. `project`
 * is a project that the user administers, if there is one.
 */
function* alternatives(
  shell: Shell,
  command: string,
  [first = "Person"]: readonly string[],
  project: OwnProject | undefined,
): Native<string[]> {
  const person = /^[A-Z][\w'-]*/.exec(first)?.[0] ?? "Person";
  const managed = project?.rank === "registered" ? project : undefined;
  switch (command) {
    case "print_pdt": {
      const { home } = yield* shell.call(hcs.get_directories);
      const source = childPath(project?.directory ?? parentPath(home), `${first}.pmf`);
      if (!(yield* mayRead(shell, source))) return [];
      return [`To read the table's source, type print ${lineOf([source])}`];
    }
    case "register":
      if (!managed?.temporaryPersons) return [];
      return [`To make a temporary person, type register_temporary ${person} ${managed.name} 30d`];
    case "new_proj":
    case "edit_proj":
    case "delete_proj":
      return managed ? [`To add a user to your project, type add_user Person ${managed.name}`] : [];
    case "add_user":
    case "remove_user":
      if (project?.rank !== "delegated") return [];
      return [`To change ${project.name}, write a PMF of your own, then use cv_pmf, and install.`];
    case "print_sat":
      return ["To see the limits on the load, type how_many_users"];
    case "list_persons":
    case "print_log":
    case "operator":
      return ["To see who is logged in now, type who -long"];
    default:
      return [];
  }
}

/**
 * Returns the lines of advice to print after the refusal of `command`. Returns no lines unless the
 * user lacked authority.
 */
export function* rightsAdvice(
  shell: Shell,
  command: string,
  words: readonly string[],
  refusal: Refusal,
): Native<string[]> {
  const lacked = yield* rankLacked(shell, command, refusal);
  if (lacked === undefined) return [];
  const { projects } = yield* shell.call(systemControl.own_authority);
  const administrators = (yield* shell.call(hcs.list_acl, ADMIN_GATE)).map(({ name }) =>
    name.replace(/\.\*$/, ""),
  );
  const own = projects.filter(({ rank }) => lacked !== "system" && isAtLeast(rank, lacked));
  const names = own.slice(0, PROJECTS_NAMED).map(({ name }) => name);
  if (own.length > PROJECTS_NAMED) names.push("and others");
  const project = projects.find(({ name }) => words.includes(name)) ?? projects[0];
  const instead = yield* firstFollowable(
    shell,
    ...(names.length > 0 ? [`You may do it for your own projects: ${names.join(", ")}.`] : []),
    ...(yield* alternatives(shell, command, words, project)),
    `To find one of them who is logged in, type who ${administrators.join(" ")}`,
    "Ask one of them to do it.",
  );
  return [
    ...wrapped(`Only ${WHO_MAY[lacked]} (${administrators.join(", ")}) may do this.`),
    instead,
  ];
}
