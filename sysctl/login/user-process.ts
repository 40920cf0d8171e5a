// Making a user's process, with its process directory, and unmaking it.

import { isRefusal } from "../../base/refusal.js";
import { Governor } from "../../emu/scheduler/governor.js";
import { accessName, EVERYONE } from "../../hierarchy/access/acl.js";
import { requireMode } from "../../hierarchy/access/permissions.js";
import { createBranch, deleteEntry } from "../../hierarchy/directories/changes.js";
import type { Entry } from "../../hierarchy/directories/entry.js";
import { bootDirectory } from "../../hierarchy/library.js";
import { namesOf } from "../../hierarchy/names/pathname.js";
import { setQuota } from "../../hierarchy/quota/quota.js";
import { bracketsOf, Mode, USER_RING } from "../../rings/brackets.js";
import { Process } from "../../rings/process.js";
import { type User, userName } from "../../rings/user.js";
import type { Terminal } from "../../terminals/terminal.js";
import type { ControlContext } from "../context.js";
import { PROCESS_DIRECTORY } from "../tables/names.js";
import type { Terms } from "./terms.js";

/** In records: room for two whole segments, and some small ones. */
const PROCESS_DIRECTORY_QUOTA = 600;

export interface UserProcess {
  readonly process: Process;
  readonly processDirectory: Entry;
  /** What to tell him if he could not start in his home directory. */
  readonly complaint: string | undefined;
}

export class UserProcesses {
  private readonly directories: Entry;
  private created = 0;
  /** By user: those of his processes that have ended. A new process or login wipes out no debt. */
  private readonly governors = new Map<string, Governor[]>();

  constructor(private readonly control: ControlContext) {
    const names = ["process_dir_dir", "pdd"] as const;
    this.directories = bootDirectory(control.hierarchy.root, names, [
      { name: EVERYONE, mode: Mode.e },
    ]);
  }

  create(user: User, terms: Terms, terminal: Terminal): UserProcess {
    const { gatekeeper, hierarchy, attachments } = this.control;
    const own = {
      kind: "directory",
      acl: [{ name: accessName(user.person, user.project), mode: Mode.rewa }],
      brackets: bracketsOf(Math.max(USER_RING, terms.ring)),
    } as const;
    const processDirectory = createBranch(this.directories, `process_${++this.created}`, own);
    setQuota(processDirectory, PROCESS_DIRECTORY_QUOTA);

    let home = terms.homeDirectory;
    let complaint: string | undefined;
    try {
      if (home.startsWith(PROCESS_DIRECTORY)) {
        const names = namesOf(home.slice(PROCESS_DIRECTORY.length));
        home = names
          .reduce((parent, name) => createBranch(parent, name, own), processDirectory)
          .pathname();
      }
      const caller = { user, validation: terms.ring };
      requireMode(caller, hierarchy.walk(caller).branch(home, "directory"), "e");
    } catch (error) {
      if (!isRefusal(error)) throw error;
      complaint = `Your home directory ${home} cannot be used. ${error.message}\nYou start in your process directory, which is deleted at logout.`;
      home = processDirectory.pathname();
    }

    const process = new Process(gatekeeper, user, terms.ring, (context, { space }) =>
      context.run(space.makeKnown(terms.procedure).number, []),
    );
    if (terms.weight === 1) process.task.governor = this.governorFor(user);
    hierarchy.settle(process, home, processDirectory.pathname());
    attachments.attach(process, terminal);
    return { process, processDirectory, complaint };
  }

  destroy({ process, processDirectory }: Omit<UserProcess, "complaint">): void {
    process.destroy();
    this.control.attachments.detach(process);
    deleteEntry(processDirectory);
    const { governor } = process.task;
    if (governor === undefined) return;
    const name = userName(process.user);
    this.governors.set(name, [...(this.governors.get(name) ?? []), governor]);
  }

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
