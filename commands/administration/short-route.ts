// The short route to a new table: a single command, such as `add_user`, edits a master file,
// converts it and installs the result. The master file is a project's (a PMF) or the system's (the
// SMF). The commands that register persons and set passwords are here too.
//
// System control does all the work, as one operation. These commands only collect the arguments,
// call a gate and print its report.

import { Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import {
  ADD_USER_KEYWORDS,
  adminGate,
  PROJECT_KEYWORDS,
  projectAdmin,
  type Report,
} from "../../sysctl/gates.js";
import type { Command, Invocation } from "../command.js";
import type { Shell } from "../shell.js";
import { warningFirst } from "./warning-first.js";

/** Returns a report's notes, or throws a refusal if the report lists any problem. */
function notesIfAccepted({ problems, notes }: Report): readonly string[] {
  if (problems.length > 0) throw new Refusal("not_done", problems.join(".\n  "));
  return notes;
}

function* printOutcome(shell: Shell, success: string, request: Native<Report>): Native<void> {
  const notes = notesIfAccepted(yield* request);
  yield* shell.print([success, ...notes.map((note) => `  ${note}`)]);
}

/**
 * Makes a request that needs a new password. The request is checked first and any warning is
 * printed, so the user is not asked to type a password for a request that fails the check.
 */
const withPassword = (
  shell: Shell,
  request: (password: string, checkOnly: boolean) => Native<Report>,
): Native<Report> =>
  warningFirst(shell, request("", true), function* (warned) {
    if (warned)
      yield* shell.print("If that is a mistake, leave the password empty, and nothing is changed.");
    return yield* request(yield* shell.askNewPassword(), false);
  });

/**
 * Returns the master file statements that the control arguments ask for. Each keyword has a control
 * argument of the same name: `-quota 500` asks for `quota: 500;`.
 */
const settingsOf = <Keyword extends string>(
  given: Invocation,
  keywords: readonly Keyword[],
): { keyword: Keyword; value: string }[] =>
  keywords.flatMap((keyword) => given.values(`-${keyword}`).map((value) => ({ keyword, value })));

/**
 * Returns the person's name and the operands after it, treating `Person.Project` as `Person
 * Project`. `following` names those operands for error messages, and `required` names the ones that
 * may not be left out.
 */
function userOf(given: Invocation, following = ["project"], required = following): string[] {
  const words = [...given.operand(0).split("."), ...given.operands.slice(1)];
  const missing = required[words.length - 1];
  if (missing !== undefined) given.misused(`The ${missing} is missing`);
  if (words.length > 1 + following.length) given.misused("There are too many arguments");
  return words;
}

const USER_OPERANDS = "(PERSON PROJECT|PERSON.PROJECT)";

const USER_CONTROLS = {
  "-attributes -attr LIST":
    "the user's attributes, separated by commas; ^NAME removes a default attribute",
  "-initproc -po PATH": "the initial procedure, which runs at login",
  "-homedir -hd PATH": "the home directory",
  "-ring -rg LOW,HIGH,START":
    "the lowest ring, the highest ring and the ring in which the user starts",
};

const EDITS_PMF_HELP =
  "This command edits the project master file (PMF), keeping its comments, and installs the " +
  "result.";

const addUser: Command = {
  names: ["add_user", "upmf"],
  summary: "add a user to a project",
  rank: "registered",
  operands: USER_OPERANDS,
  controls: USER_CONTROLS,
  details: `Name the user as Person Project, or as Person.Project. ${EDITS_PMF_HELP}`,
  run(shell, given) {
    const [person = "", project = ""] = userOf(given);
    const settings = settingsOf(given, ADD_USER_KEYWORDS);
    const request = warningFirst(
      shell,
      shell.call(projectAdmin.check_add_user, person, project, settings),
      () => shell.call(projectAdmin.add_user, person, project, settings),
    );
    return printOutcome(shell, `${person} is now a user on ${project}.`, request);
  },
};

const removeUser: Command = {
  names: ["remove_user", "dpmf"],
  summary: "take a user off a project",
  rank: "registered",
  operands: USER_OPERANDS,
  details:
    `Name the user as Person Project, or as Person.Project. ${EDITS_PMF_HELP} If the user is ` +
    "logged in, they are logged out. Their files are kept.",
  run(shell, given) {
    const [person = "", project = ""] = userOf(given);
    return printOutcome(
      shell,
      `${person} is no longer a user on ${project}.`,
      shell.call(projectAdmin.remove_user, person, project),
    );
  },
};

const registerTemporary: Command = {
  names: ["register_temporary"],
  summary: "register a temporary person on one project",
  rank: "registered",
  operands: `${USER_OPERANDS} EXPIRY`,
  controls: USER_CONTROLS,
  details:
    "Name the user as Person Project, or as Person.Project. EXPIRY says when the registration " +
    "ends: a span such as 90m, 12h or 30d, a day such as 2030-06-30, or a moment such as " +
    "2030-06-30T17:00. You are asked for the person's password, and the person is added to the " +
    "project. The project's mask (the attributes that it is allowed) must include temp_persons. " +
    "To renew a temporary person, give the command again.",
  run(shell, given) {
    const [person = "", project = "", expiry = ""] = userOf(given, ["project", "expiry"]);
    const settings = settingsOf(given, ADD_USER_KEYWORDS);
    const request = withPassword(shell, (password, checkOnly) =>
      shell.call(
        projectAdmin.register_temporary,
        person,
        project,
        expiry,
        settings,
        password,
        checkOnly,
      ),
    );
    return printOutcome(shell, `${person} is a temporary person on ${project}.`, request);
  },
};

const setPassword: Command = {
  names: ["set_password", "chpass"],
  summary: "give a person a new password",
  rank: "registered",
  operands: "PERSON",
  details:
    "A system administrator may set anyone's password. A project's registered administrator may " +
    "set the passwords of that project's temporary persons. To change your own password, log in " +
    "with -change_password.",
  run(shell, given) {
    const person = given.operand(0);
    const request = withPassword(shell, (password, checkOnly) =>
      shell.call(projectAdmin.set_password, person, password, checkOnly),
    );
    return printOutcome(shell, `The password of ${person} is changed.`, request);
  },
};

const register: Command = {
  names: ["register", "new_user"],
  summary: "register a person, with a password",
  rank: "system",
  operands: "PERSON {DEFAULT_PROJECT}",
  details:
    "You are asked for the new person's password. The person can log in once a project lists " +
    "them: see add_user.",
  run(shell, given) {
    const [person = "", project = ""] = userOf(given, ["default project"], []);
    const request = withPassword(shell, (password, checkOnly) =>
      shell.call(adminGate.register, person, project, password, checkOnly),
    );
    return printOutcome(
      shell,
      `${person} is registered. Next: add_user ${person} ${project || "Project"}`,
      request,
    );
  },
};

const PROJECT_CONTROLS = {
  "-administrator -admin USER":
    "a registered administrator, as Person.Project; may be given up to four times",
  "-attributes -attr LIST":
    "attributes to add to the project's mask, separated by commas; ^NAME removes one",
  "-maxprim N": "the number of primary lines (guaranteed places)",
  "-quota N": "the disk quota, in records of 1,024 words",
  "-ring -rg LOW,HIGH": "the lowest and highest rings that its users may have",
  "-projectdir -dir PATH": "the project directory",
};

const EDITS_SMF_HELP =
  "This command edits the system master file, >sc1>site.smf, keeping its comments. It then " +
  "installs the result as the system administrator's table (SAT).";

const newProj: Command = {
  names: ["new_proj"],
  summary: "make a project",
  rank: "system",
  operands: "PROJECT",
  controls: PROJECT_CONTROLS,
  details:
    `${EDITS_SMF_HELP} The project gets a directory and a project master file (PMF). Its first ` +
    "users are those of its administrators who are named as Person.PROJECT. The mask is the set " +
    "of attributes that the project's users may have.",
  run(shell, given) {
    const project = given.operand(0);
    const settings = settingsOf(given, PROJECT_KEYWORDS);
    const request = warningFirst(
      shell,
      shell.call(adminGate.check_new_project, project, settings),
      () => shell.call(adminGate.new_project, project, settings),
    );
    return printOutcome(
      shell,
      `The project ${project} is made. Next: add_user Person ${project}`,
      request,
    );
  },
};

const editProj: Command = {
  names: ["edit_proj"],
  summary: "change a project's entry in the SAT",
  rank: "system",
  operands: "PROJECT {KEYWORD VALUE...}",
  controls: PROJECT_CONTROLS,
  details:
    `${EDITS_SMF_HELP} A KEYWORD is a control argument without its hyphen, so "quota 500" is ` +
    'the same as "-quota 500". If you name any administrators, they replace all the old ones. A ' +
    'value of "" removes the setting, so that the default applies. The mask is the set of ' +
    "attributes that the project's users may have.",
  run(shell, given) {
    const project = given.operand(0);
    const paired = given.pairs(1).map(([word, value]) => ({
      keyword:
        PROJECT_KEYWORDS.find((one) => one === word) ??
        given.misused(`A keyword is one of ${PROJECT_KEYWORDS.join(", ")}`),
      value: value ?? given.misused(`${word} needs a value`),
    }));
    const settings = [...paired, ...settingsOf(given, PROJECT_KEYWORDS)];
    if (settings.length === 0) given.misused("Say what is to change");
    const request = warningFirst(
      shell,
      shell.call(adminGate.check_edit_project, project, settings),
      () => shell.call(adminGate.edit_project, project, settings),
    );
    return printOutcome(shell, `The project ${project} is changed.`, request);
  },
};

const deleteProj: Command = {
  names: ["delete_proj", "dproj"],
  summary: "take a project out of the SAT",
  rank: "system",
  operands: "PROJECT",
  details: `${EDITS_SMF_HELP} The project's users are logged out. Its directory and files are kept.`,
  run(shell, given) {
    const project = given.operand(0);
    return printOutcome(
      shell,
      `The project ${project} is deleted. Its files stay.`,
      shell.call(adminGate.delete_project, project),
    );
  },
};

export const USER_COMMANDS = [addUser, removeUser, registerTemporary, setPassword];
export const SYSTEM_COMMANDS = [register, newProj, editProj, deleteProj];
