// The hierarchy as a whole: its root, and each process's place in it.

import { isRefusal } from "../base/refusal.js";
import type { Process } from "../rings/process.js";
import type { Caller } from "./access/permissions.js";
import type { Entry } from "./directories/entry.js";
import { Walk } from "./names/lookup.js";
import { absolutePath, ROOT } from "./names/pathname.js";

/** They are pathnames, not entries, so access to each is checked afresh whenever it is used. */
export interface ProcessDirectories {
  working: string;
  readonly home: string;
  readonly process: string;
}

export class Hierarchy {
  private readonly directories = new WeakMap<Process, ProcessDirectories>();

  constructor(readonly root: Entry) {}

  /** A walk on a caller's behalf, or with none for the supervisor's own purposes. */
  walk(caller?: Caller): Walk {
    return new Walk(this.root, caller);
  }

  /** For the supervisor: whether a pathname leads to a directory. */
  isDirectory(path: string): boolean {
    try {
      return this.walk().branch(path).kind === "directory";
    } catch (error) {
      if (isRefusal(error, "no_entry", "wrong_kind")) return false;
      throw error;
    }
  }

  settle(process: Process, home: string, processDirectory: string): void {
    this.directories.set(process, { working: home, home, process: processDirectory });
  }

  directoriesOf(process: Process): ProcessDirectories {
    return this.directories.get(process) ?? { working: ROOT, home: ROOT, process: ROOT };
  }

  absolute(process: Process, path: string): string {
    return absolutePath(path, this.directoriesOf(process).working);
  }
}
