// An initial procedure, or overseer, is the first procedure that a new process runs. This module
// has two: the standard listener and the special listener.
//
// The special listener is the standard listener, limited to a list of approved commands. Before it
// reads any input, it hands the approved list to the supervisor. From then on the supervisor
// refuses to run anything else, no matter which command asks (see rings/confinement.ts).

import { isRefusal, Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { childPath, SYSTEM_LIBRARY } from "../../hierarchy/names/pathname.js";
import type { NativeProcedure } from "../../rings/native.js";
import { systemControl } from "../../sysctl/gates.js";
import {
  APPROVED_LIST_PATH,
  type ApprovedCommand,
  decodeApprovedList,
} from "../../sysctl/tables/approved-list.js";
import { typedName } from "../help/availability.js";
import { readContents } from "../segments.js";
import { Shell } from "../shell.js";
import { Listener } from "./listener.js";
import { openSession } from "./opening.js";

/** Runs a listener that offers every command. */
export const processOverseer: NativeProcedure = (context) => listen(Shell.of(context));

/**
 * Runs the special listener, which is for users who weigh 1 load unit. A change to the approved
 * list takes effect at the user's next login.
 */
export const specialListener: NativeProcedure = function* (context) {
  const shell = Shell.of(context);
  const commands = yield* approvedCommands(shell);
  context.confine(new Map(commands.map(({ name, path }) => [name, path])));
  yield* listen(shell);
};

/**
 * Starts a listener. The message of the day and start_up.ec belong only to the first listener of a
 * process, so they are skipped if the user runs an overseer as a command.
 */
function* listen(shell: Shell): Native<void> {
  const accept = yield* typedName(shell, "accept_messages");
  yield* shell.call(systemControl.offer_messages, accept ?? "");
  yield* new Listener(shell).run(shell.level === 0 ? openSession(shell) : undefined);
}

/** Reads the approved list. If the list is missing or damaged, only `logout` is approved. */
function* approvedCommands(shell: Shell): Native<readonly ApprovedCommand[]> {
  try {
    const { definition, problems } = yield* decodeApprovedList(
      (yield* readContents(shell, APPROVED_LIST_PATH)).words,
    );
    if (definition !== undefined) return definition.commands;
    throw new Refusal("damaged", problems[0] ?? "", APPROVED_LIST_PATH);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    yield* shell.complain("special_listener", error);
    yield* shell.print(
      "Only logout is available, until a system administrator repairs the approved list.",
    );
    return [{ name: "logout", path: childPath(SYSTEM_LIBRARY, "logout") }];
  }
}
