// Creates and destroys a user's process, together with its process directory.
//
// The process directory holds the process's temporary segments, and is deleted with the process. A
// new process has no terminal. It runs the user's initial procedure when the scheduler first picks
// it.

import { isRefusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { Governor } from "../../emu/scheduler/governor.js";
import { accessName, EVERYONE } from "../../hierarchy/access/acl.js";
import { requireMode } from "../../hierarchy/access/permissions.js";
import { createBranch, deleteEntry } from "../../hierarchy/directories/changes.js";
import type { Entry } from "../../hierarchy/directories/entry.js";
import { bootDirectory } from "../../hierarchy/library.js";
import { namesOf } from "../../hierarchy/names/pathname.js";
import { setQuota } from "../../hierarchy/quota/quota.js";
import { bracketsOf, Mode, USER_RING } from "../../rings/brackets.js";
import type { Context } from "../../rings/native.js";
import { Process } from "../../rings/process.js";
import { type User, userName } from "../../rings/user.js";
import type { ControlContext } from "../context.js";
import type { Terms } from "../login/terms.js";
import { PROCESS_DIRECTORY } from "../tables/names.js";

/** The quota of a process directory, in records: room for two full segments and some small ones. */
const PROCESS_DIRECTORY_QUOTA = 600;

export interface UserProcess {
  readonly process: Process;
  readonly processDirectory: Entry;
  /** A message for the user, if the process could not start in their home directory. */
  readonly warning: string | undefined;
}

/**
 * Runs the initial procedure, which is the whole life of a process: when it returns, the user is
 * logged out. System control does not know what the procedure does. It usually leads to the
 * listener (the loop that reads commands) like this:
 *
 * 1. The user's entry in the project's table names the procedure. The default name is
 *    `process_overseer_` (`STANDARD_PROCEDURE` in sysctl/tables/names.ts).
 * 2. `findInitialProcedure` in sysctl/login/terms.ts finds the segment of that name in the system
 *    library. Each boot creates that segment from `NATIVE_SEGMENTS` in commands/index.ts, which
 *    pairs the name with the function `processOverseer`.
 * 3. `context.run` calls the segment like any command, and the gatekeeper runs the paired function.
 * 4. `processOverseer` in commands/listener/overseers.ts starts the `Listener`.
 */
const runInitialProcedure = (context: Context, segmentNumber: number): Native<void> =>
  context.run(segmentNumber, []);

export class UserProcesses {
  /** The directory `>process_dir_dir`, which holds every process directory. */
  private readonly directories: Entry;
  private created = 0;
  /**
   * The governors of processes that have ended, by user name. A governor limits the processor time
   * of a 1-unit user. It is used again, so that logging in again does not reset the limit.
   */
  private readonly governors = new Map<string, Governor[]>();

  constructor(private readonly control: ControlContext) {
    const names = ["process_dir_dir", "pdd"] as const;
    this.directories = bootDirectory(control.hierarchy.root, names, [
      { name: EVERYONE, mode: Mode.e },
    ]);
  }

  create(user: User, terms: Terms): UserProcess {
    const { gatekeeper, hierarchy } = this.control;
    const privateDirectory = {
      kind: "directory",
      acl: [{ name: accessName(user.person, user.project), mode: Mode.rewa }],
      brackets: bracketsOf(Math.max(USER_RING, terms.ring)),
    } as const;
    const processDirectory = createBranch(
      this.directories,
      `process_${++this.created}`,
      privateDirectory,
    );
    setQuota(processDirectory, PROCESS_DIRECTORY_QUOTA);

    let home = terms.homeDirectory;
    let warning: string | undefined;
    try {
      // A home directory such as [pd]>work lies inside the process directory, so it is created
      // here.
      if (home.startsWith(PROCESS_DIRECTORY)) {
        const names = namesOf(home.slice(PROCESS_DIRECTORY.length));
        home = names
          .reduce((parent, name) => createBranch(parent, name, privateDirectory), processDirectory)
          .pathname();
      }
      const caller = { user, validation: terms.ring };
      requireMode(caller, hierarchy.walk(caller).branch(home, "directory"), "e");
    } catch (error) {
      if (!isRefusal(error)) throw error;
      warning = `Your home directory ${home} cannot be used. ${error.message}\nYou start in your process directory, which is deleted at logout.`;
      home = processDirectory.pathname();
    }

    const process = new Process(gatekeeper, user, terms.ring, (context, { space }) =>
      runInitialProcedure(context, space.makeKnown(terms.procedure).number),
    );
    if (terms.weight === 1) process.task.governor = this.governorFor(user);
    hierarchy.setDirectories(process, home, processDirectory.pathname());
    return { process, processDirectory, warning };
  }

  destroy({ process, processDirectory }: Omit<UserProcess, "warning">): void {
    process.destroy();
    deleteEntry(processDirectory);
    const { governor } = process.task;
    if (governor === undefined) return;
    const name = userName(process.user);
    this.governors.set(name, [...(this.governors.get(name) ?? []), governor]);
  }

  /**
   * Returns the user's previous governor if its ratio is still the right one, or else a new one.
   */
  private governorFor(user: User): Governor {
    const { tables, machine } = this.control;
    const old = this.governors.get(userName(user))?.pop();
    const governor =
      old?.ratio === tables.governorRatio
        ? old
        : new Governor(tables.governorRatio, machine.clock.monotonic());
    governor.interact();
    return governor;
  }
}
