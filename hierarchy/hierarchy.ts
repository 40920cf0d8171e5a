// The hierarchy (the tree of directories and segments) as a whole. This file holds the root, and
// the working, home and process directories of each process.

import { isRefusal } from "../base/refusal.js";
import type { Process } from "../rings/process.js";
import type { Caller } from "./access/permissions.js";
import type { Entry } from "./directories/entry.js";
import { Walk } from "./names/lookup.js";
import { absolutePath, ROOT } from "./names/pathname.js";

/** A process's directories. They are kept as pathnames, so access is checked again at each use. */
export interface ProcessDirectories {
  working: string;
  readonly home: string;
  readonly process: string;
}

export class Hierarchy {
  private readonly directories = new WeakMap<Process, ProcessDirectories>();

  constructor(readonly root: Entry) {}

  /**
   * Starts a pathname lookup that checks the caller's access. With no caller, nothing is checked.
   */
  walk(caller?: Caller): Walk {
    return new Walk(this.root, caller);
  }

  /**
   * Returns whether a pathname leads to a directory. This is for the supervisor, and checks no
   * access.
   */
  isDirectory(path: string): boolean {
    try {
      return this.walk().branch(path).kind === "directory";
    } catch (error) {
      if (isRefusal(error, "no_entry", "wrong_kind")) return false;
      throw error;
    }
  }

  /** Sets a new process's directories. Its working directory starts as its home directory. */
  setDirectories(process: Process, home: string, processDirectory: string): void {
    this.directories.set(process, { working: home, home, process: processDirectory });
  }

  directoriesOf(process: Process): ProcessDirectories {
    return this.directories.get(process) ?? { working: ROOT, home: ROOT, process: ROOT };
  }

  /** Returns the absolute form of a pathname that may be relative to the working directory. */
  absolute(process: Process, path: string): string {
    return absolutePath(path, this.directoriesOf(process).working);
  }
}
