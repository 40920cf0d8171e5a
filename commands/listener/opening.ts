// This module does what comes before a process's first command line. It shows the message of the
// day (motd), and then runs the user's own start-up script, start_up.ec.

import { isRefusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import { childPath } from "../../hierarchy/names/pathname.js";
import { canRead } from "../../rings/brackets.js";
import { systemControl } from "../../sysctl/gates.js";
import type { Command } from "../command.js";
import { showText } from "../files/contents.js";
import { followable } from "../help/hints.js";
import { readText } from "../segments.js";
import { type Shell, unlessMissing } from "../shell.js";
import { executeCommand } from "./command-processor.js";

const MOTD_PATH = ">sc1>motd";

/**
 * Greets the user, unless the login is brief or `new_proc` made this process. Then runs
 * start_up.ec, unless the login asked to skip it or this is the special listener.
 */
export function* openSession(shell: Shell): Native<void> {
  const { brief, startUp, replacement } = yield* shell.call(systemControl.own_status);
  if (!brief && !replacement) {
    yield* offerMotd(shell);
    const hint = yield* followable(shell, 'Type "help" for a list of commands.');
    if (hint !== "") yield* shell.print(hint);
  }
  if (!startUp || shell.approved !== undefined) return;
  const path = childPath((yield* shell.call(hcs.get_directories)).home, "start_up.ec");
  if (yield* unlessMissing(shell.call(hcs.status, path)))
    yield* executeCommand(shell, ["exec_com", path, replacement ? "new_proc" : "login"]);
}

/**
 * Shows the message of the day at login, if the user may read it. The user did not ask for the
 * message, so access is checked first: a user who may not read it gets no error, and no violation
 * is logged.
 */
function* offerMotd(shell: Shell): Native<void> {
  try {
    const status = yield* shell.call(hcs.status, MOTD_PATH);
    const ring = yield* shell.call(hcs.get_validation_level);
    if (status.kind === "link" || canRead(ring, status))
      yield* showMotd(shell, yield* readText(shell, MOTD_PATH));
  } catch (error) {
    if (!isRefusal(error)) throw error;
  }
}

/**
 * Prints the message of the day. An administrator wrote it and it may be important, so it is
 * printed as written. The one exception is the first line that quotes `help`. That line is changed
 * or left out if the user has `help` under another name, or not at all.
 */
function* showMotd(shell: Shell, text: string): Native<void> {
  const ended = text === "" || text.endsWith("\n") ? text : `${text}\n`;
  const [whole, line] = /^(?=.*"help)(.{1,200})\n/m.exec(ended) ?? [];
  if (whole === undefined || line === undefined) return yield* showText(shell, ended);
  const fitted = yield* followable(shell, line);
  yield* showText(
    shell,
    ended.replace(whole, () => fitted && `${fitted}\n`),
  );
}

export const printMotd: Command = {
  names: ["print_motd", "pmotd"],
  summary: "print the message of the day",
  details:
    `The message is kept in ${MOTD_PATH}. It is also shown at login to each user who may read ` +
    "it, unless the login is in brief mode.",
  *run(shell) {
    const text = yield* unlessMissing(readText(shell, MOTD_PATH));
    yield* showMotd(shell, text || "There is no message of the day.");
  },
};
