// The short route: one command that edits a master file, converts it and installs the table.
//
// All the work is system control's, in one operation. These only gather arguments and tell the result.

import { Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import {
  adminGate,
  PROJECT_KEYWORDS,
  projectAdmin,
  type Report,
  USER_KEYWORDS,
} from "../../sysctl/gates.js";
import type { Command, Invocation } from "../command.js";
import type { Shell } from "../shell.js";
import { warningFirst } from "./warning-first.js";

function accepted({ problems, notes }: Report): readonly string[] {
  if (problems.length > 0) throw new Refusal("not_done", problems.join(".\n  "));
  return notes;
}

function* tell(shell: Shell, success: string, request: Native<Report>): Native<void> {
  const notes = accepted(yield* request);
  yield* shell.print([success, ...notes.map((note) => `  ${note}`)]);
}

/** Has a password typed only once the request is known to be in order, and after any warning. */
const withPassword = (
  shell: Shell,
  request: (password: string, checkOnly: boolean) => Native<Report>,
): Native<Report> =>
  warningFirst(shell, request("", true), function* (warned) {
    if (warned)
      yield* shell.print("If that is a mistake, leave the password empty, and nothing is changed.");
    return yield* request(yield* shell.askNewPassword(), false);
  });

/** Each keyword's statement comes from the control argument of the same name. */
const settingsOf = <Keyword extends string>(
  given: Invocation,
  keywords: readonly Keyword[],
): { keyword: Keyword; value: string }[] =>
  keywords.flatMap((keyword) => given.values(`-${keyword}`).map((value) => ({ keyword, value })));

/** The person and what follows him, whether he is written `Person Project` or `Person.Project`. */
function userOf(given: Invocation, following = ["project"], required = following): string[] {
  const words = [...given.operand(0).split("."), ...given.operands.slice(1)];
  const missing = required[words.length - 1];
  if (missing !== undefined) given.misused(`The ${missing} is missing`);
  if (words.length > 1 + following.length) given.misused("There are too many arguments");
  return words;
}

const USER = "(PERSON PROJECT|PERSON.PROJECT)";

const USER_CONTROLS = {
  "-attributes -attr LIST": "attributes, parted by commas; ^ takes a default away",
  "-initproc -po PATH": "the initial procedure",
  "-homedir -hd PATH": "the home directory",
  "-ring -rg LOW,HIGH,START": "the rings",
};

const KEEPS_PMF = "It edits the project's PMF, keeping its comments, and installs the result.";

const addUser: Command = {
  names: ["add_user", "upmf"],
  summary: "add a user to a project",
  rank: "registered",
  operands: USER,
  controls: USER_CONTROLS,
  details: `Name him as Person Project, or as Person.Project. ${KEEPS_PMF}`,
  run(shell, given) {
    const [person = "", project = ""] = userOf(given);
    const settings = settingsOf(given, USER_KEYWORDS);
    const request = warningFirst(
      shell,
      shell.call(projectAdmin.check_add_user, person, project, settings),
      () => shell.call(projectAdmin.add_user, person, project, settings),
    );
    return tell(shell, `${person} is now a user on ${project}.`, request);
  },
};

const removeUser: Command = {
  names: ["remove_user", "dpmf"],
  summary: "take a user off a project",
  rank: "registered",
  operands: USER,
  details: `Name him as Person Project, or as Person.Project. ${KEEPS_PMF} If he is logged in, he is logged out. His files stay.`,
  run(shell, given) {
    const [person = "", project = ""] = userOf(given);
    return tell(
      shell,
      `${person} is no longer a user on ${project}.`,
      shell.call(projectAdmin.remove_user, person, project),
    );
  },
};

const registerTemporary: Command = {
  names: ["register_temporary"],
  summary: "make a temporary person, valid on one project",
  rank: "registered",
  operands: `${USER} EXPIRY`,
  controls: USER_CONTROLS,
  details:
    "Name him as Person Project, or as Person.Project, and then give the EXPIRY: a span such as " +
    "90m, 12h or 30d, a day such as 2030-06-30, or a moment such as 2030-06-30T17:00. It asks for " +
    "his password, and adds him to the project, whose mask must have temp_persons. Used again, it renews him.",
  run(shell, given) {
    const [person = "", project = "", expiry = ""] = userOf(given, ["project", "expiry"]);
    const settings = settingsOf(given, USER_KEYWORDS);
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
    return tell(shell, `${person} is a temporary person on ${project}.`, request);
  },
};

const setPassword: Command = {
  names: ["set_password", "chpass"],
  summary: "give a person a new password",
  rank: "registered",
  operands: "PERSON",
  details:
    "A system administrator may set anyone's, and a project's registered administrator those of " +
    "its temporary persons. To change your own, log in with -change_password.",
  run(shell, given) {
    const person = given.operand(0);
    const request = withPassword(shell, (password, checkOnly) =>
      shell.call(projectAdmin.set_password, person, password, checkOnly),
    );
    return tell(shell, `The password of ${person} is changed.`, request);
  },
};

const register: Command = {
  names: ["register", "new_user"],
  summary: "register a person",
  rank: "system",
  operands: "PERSON {DEFAULT_PROJECT}",
  details: "It asks for his password. He can log in once a project lists him: see add_user.",
  run(shell, given) {
    const [person = "", project = ""] = userOf(given, ["default project"], []);
    const request = withPassword(shell, (password, checkOnly) =>
      shell.call(adminGate.register, person, project, password, checkOnly),
    );
    return tell(
      shell,
      `${person} is registered. Next: add_user ${person} ${project || "Project"}`,
      request,
    );
  },
};

const PROJECT_CONTROLS = {
  "-administrator -admin USER": "a registered administrator, as Person.Project; up to four times",
  "-attributes -attr LIST": "attributes to add to the mask, parted by commas; ^ takes one away",
  "-maxprim N": "the number of primary lines",
  "-quota N": "the quota, in records",
  "-ring -rg LOW,HIGH": "the range of rings",
  "-projectdir -dir PATH": "the project directory",
};

const KEEPS_SMF = "It edits >sc1>site.smf, keeping its comments, and installs the result.";

const newProj: Command = {
  names: ["new_proj"],
  summary: "make a project",
  rank: "system",
  operands: "PROJECT",
  controls: PROJECT_CONTROLS,
  details: `${KEEPS_SMF} The project gets a directory and a PMF, which lists those of its administrators who are on it.`,
  run(shell, given) {
    const project = given.operand(0);
    const settings = settingsOf(given, PROJECT_KEYWORDS);
    const request = warningFirst(
      shell,
      shell.call(adminGate.check_new_project, project, settings),
      () => shell.call(adminGate.new_project, project, settings),
    );
    return tell(shell, `The project ${project} is made. Next: add_user Person ${project}`, request);
  },
};

const editProj: Command = {
  names: ["edit_proj"],
  summary: "change a project's entry in the SAT",
  rank: "system",
  operands: "PROJECT {KEYWORD VALUE...}",
  controls: PROJECT_CONTROLS,
  details:
    `${KEEPS_SMF} "quota 500" is the same as "-quota 500". The administrators that you name replace ` +
    'all that it had. A value of "" takes a statement out, so that the default applies.',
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
    return tell(shell, `The project ${project} is changed.`, request);
  },
};

const deleteProj: Command = {
  names: ["delete_proj", "dproj"],
  summary: "take a project out of the SAT",
  rank: "system",
  operands: "PROJECT",
  details: `${KEEPS_SMF} Its users are logged out. Its directory and files stay.`,
  run(shell, given) {
    const project = given.operand(0);
    return tell(
      shell,
      `The project ${project} is deleted. Its files stay.`,
      shell.call(adminGate.delete_project, project),
    );
  },
};

export const USER_COMMANDS = [addUser, removeUser, registerTemporary, setPassword];
export const SYSTEM_COMMANDS = [register, newProj, editProj, deleteProj];
