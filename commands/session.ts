// These commands show who is logged in, and control the user's own session: `logout` ends it, and
// `start` and `release` deal with a program that QUIT has suspended.

import { columns, counted } from "../base/phrases.js";
import { Refusal } from "../base/refusal.js";
import { userMatcher } from "../hierarchy/access/acl.js";
import { systemControl } from "../sysctl/gates.js";
import { loadLine, loadLines, userRow } from "../sysctl/sessions/who.js";
import type { Command } from "./command.js";
import { Release, Start } from "./listener/listener.js";
import { printMotd } from "./listener/opening.js";
import { READY_COMMANDS } from "./listener/ready.js";
import type { Shell } from "./shell.js";

const logout: Command = {
  names: ["logout"],
  summary: "end your session",
  controls: {
    "-hold -hd": "stay connected, so that you can log in again",
    "-brief -bf": "do not print what the session has used",
  },
  details: "Your work is saved on the disk before the logout message appears.",
  run: (shell, given) => shell.call(systemControl.logout, given.has("-hold"), given.has("-brief")),
};

const who: Command = {
  names: ["who"],
  summary: "list the users who are logged in, earliest login first",
  operands: "{USER...}",
  controls: {
    "-long -lg":
      "also show each user's terminal, login time, weight and status, and any notice of logout",
    "-brief -bf": "do not print the system's load",
  },
  details:
    "A USER is Person, .Project or Person.Project, and either part may be a star name. Users who " +
    "have the nolist attribute are counted but not shown.",
  *run(shell, given) {
    const answer = yield* shell.call(systemControl.who);
    const matchers = given.operands.map((operand) => {
      const [person, project = ""] = operand.split(".");
      return userMatcher(person || "*", project);
    });
    const rows: string[][] = [];
    for (const user of answer.users) {
      yield;
      const [person = "", project = ""] = user.name.split(".");
      if (matchers.length > 0 && !matchers.some((matches) => matches({ person, project })))
        continue;
      if (given.has("-long"))
        rows.push(userRow(user, yield* shell.call(systemControl.format_time, user.loginTime)));
      else rows.push([user.name]);
    }
    const unlisted = answer.count + answer.noticeCount - answer.users.length;
    const heading =
      loadLine(answer) + (unlisted > 0 ? ` (${counted(unlisted, "user")} not listed)` : "");
    yield* shell.print([...(given.has("-brief") ? [] : [heading]), ...columns(rows)]);
  },
};

const howManyUsers: Command = {
  names: ["how_many_users", "hmu"],
  summary: "show the number of users and the system's load",
  *run(shell) {
    const answer = yield* shell.call(systemControl.who);
    const weights = new Map<number, number>();
    for (const { weight } of answer.users) weights.set(weight, (weights.get(weight) ?? 0) + 1);
    const byWeight = [...weights].map(
      ([weight, count]) => `${count} of ${counted(weight, "unit")}`,
    );
    yield* shell.print([...loadLines(answer), `Listed users by weight: ${byWeight.join(", ")}.`]);
  },
};

/** Refuses the command unless a program is suspended at a lower command level. */
function requireSuspended({ level }: Shell): void {
  if (level <= 1) throw new Refusal("not_done", "Nothing has been interrupted: this is level 1");
}

const start: Command = {
  names: ["start", "sr"],
  summary: "continue the program that QUIT interrupted",
  *run(shell) {
    requireSuspended(shell);
    throw new Start();
  },
};

const release: Command = {
  names: ["release", "rl"],
  summary: "abandon the program that QUIT interrupted",
  controls: { "-all -a": "abandon every interrupted program, and return to level 1" },
  *run(shell, given) {
    requireSuspended(shell);
    throw new Release(given.has("-all") ? 1 : shell.level - 1);
  },
};

export const SESSION_COMMANDS = [
  who,
  howManyUsers,
  printMotd,
  ...READY_COMMANDS,
  start,
  release,
  logout,
];
