// What a process does before its first command line: the message of the day, then start_up.ec.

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

/** Nobody asked for it, so a user who may not read it is neither told nor logged for trying. */
function* offerMotd(shell: Shell): Native<void> {
  try {
    const status = yield* shell.call(hcs.status, MOTD_PATH);
    const ring = yield* shell.call(hcs.get_validation_level);
    if (status.kind === "link" || canRead(ring, status))
      yield* showLines(shell, yield* readText(shell, MOTD_PATH));
  } catch (error) {
    if (!isRefusal(error)) throw error;
  }
}

/**
 * The message is an administrator's, and may be important, so it is shown as it was written. The one
 * exception is its first line that quotes `help`, which is fitted to a reader who may lack that command.
 */
function* showLines(shell: Shell, text: string): Native<void> {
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
  details: `It is ${MOTD_PATH}, and is shown at login to whoever may read it, unless the login is in brief mode.`,
  *run(shell) {
    const text = yield* unlessMissing(readText(shell, MOTD_PATH));
    yield* showLines(shell, text || "There is no message of the day.");
  },
};
