// The initial procedures: what a new process runs first.
//
// The two differ only in their repertoire. Every command, however it comes to be run, is found
// through that, so the special listener needs no other guard: it finds a name in the approved list
// or not at all, and what it finds is a fixed pathname, which no search rule or link can bend.

import { isRefusal, Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import { childPath, REFERENCING_DIR, SYSTEM_LIBRARY } from "../../hierarchy/names/pathname.js";
import type { NativeProcedure } from "../../rings/native.js";
import { systemControl } from "../../sysctl/gates.js";
import {
  APPROVED_LIST_PATH,
  type ApprovedCommand,
  decodeApprovedList,
} from "../../sysctl/tables/approved-list.js";
import { typedName } from "../help/availability.js";
import { readContents } from "../segments.js";
import { type Repertoire, Shell } from "../shell.js";
import { Listener } from "./listener.js";
import { openSession } from "./opening.js";

/** The standard one: a listener with every command. */
export const processOverseer: NativeProcedure = (context) => listen(Shell.of(context));

/** The 1-unit one. A change to the list counts from a user's next login. */
export const specialListener: NativeProcedure = function* (context) {
  const shell = Shell.of(context);
  shell.repertoire = limitedTo(yield* approvedCommands(shell));
  // Nor may an approved program's links lead into a directory of the user's.
  yield* shell.call(hcs.set_search_rules, [SYSTEM_LIBRARY, REFERENCING_DIR]);
  yield* listen(shell);
};

/** An overseer that is run as a command opens no session. */
function* listen(shell: Shell): Native<void> {
  const accept = yield* typedName(shell, "accept_messages");
  yield* shell.call(systemControl.offer_messages, accept ?? "");
  yield* new Listener(shell).run(shell.level === 0 ? openSession(shell) : undefined);
}

function limitedTo(commands: readonly ApprovedCommand[]): Repertoire {
  const paths = new Map(commands.map(({ name, path }) => [name, path]));
  return {
    approved: paths,
    find(shell, name) {
      const path = paths.get(name);
      if (path !== undefined) return shell.call(hcs.find_procedure, path);
      throw new Refusal(
        "no_command",
        "This command is not available in the special listener",
        "Type help for those that are.",
      );
    },
  };
}

/** Without a sound list, nothing is approved but leaving. */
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
