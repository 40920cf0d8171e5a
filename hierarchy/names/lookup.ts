// Finds the entry that an absolute pathname names, by walking down from the root.
//
// A caller needs the search mode, `e`, on every directory that the walk passes through. This
// includes the directories in the target of a link (an entry that holds another pathname), so a
// link gives no extra access. When the supervisor works for itself, it passes no caller, and
// nothing is checked.

import { Refusal } from "../../base/refusal.js";
import { type Caller, requireMode } from "../access/permissions.js";
import type { EntryKind } from "../directories/directory-layout.js";
import type { Entry } from "../directories/entry.js";
import { childPath, LINK_LIMIT, namesOf, ROOT } from "./pathname.js";

/** Where a pathname leads: a name in a directory, and the entry of that name if there is one. */
export interface Place {
  readonly directory: Entry;
  readonly name: string;
  readonly entry: Entry | undefined;
}

export class Walk {
  private linksFollowed = 0;

  constructor(
    private readonly root: Entry,
    private readonly caller?: Caller,
  ) {}

  /**
   * Returns the place that a pathname leads to. Every directory on the way must exist, but the last
   * name need not. A link at the end of the pathname is not followed.
   */
  place(path: string): Place {
    const names = namesOf(path);
    const name = names.pop();
    if (name === undefined) return { directory: this.root, name: "", entry: this.root };
    let directory = this.root;
    let walked = ROOT;
    for (const step of names) {
      walked = childPath(walked, step);
      const next = this.search(directory, step);
      if (next === undefined) throw new Refusal("no_entry", "Directory not found", walked);
      directory = requireKind(this.chase(next, path), "directory", walked);
    }
    return { directory, name, entry: this.search(directory, name) };
  }

  /** Returns the entry that a pathname names. If that entry is a link, returns the link itself. */
  entry(path: string): Entry {
    const { entry } = this.place(path);
    if (entry === undefined) throw new Refusal("no_entry", "Entry not found", path);
    return entry;
  }

  /** Returns the segment or directory that a pathname leads to, after following all links. */
  branch(path: string, kind?: EntryKind): Entry {
    const branch = this.chase(this.entry(path), path);
    return kind === undefined ? branch : requireKind(branch, kind, path);
  }

  private search(directory: Entry, name: string): Entry | undefined {
    if (this.caller !== undefined) requireMode(this.caller, directory, "e");
    return directory.child(name);
  }

  private chase(entry: Entry, path: string): Entry {
    if (entry.kind !== "link") return entry;
    if (++this.linksFollowed > LINK_LIMIT) {
      throw new Refusal("limit_reached", `A pathname may follow at most ${LINK_LIMIT} links`, path);
    }
    return this.chase(this.entry(entry.linkTarget), path);
  }
}

function requireKind(entry: Entry, kind: EntryKind, path: string): Entry {
  if (entry.kind === kind) return entry;
  throw new Refusal("wrong_kind", `This is a ${entry.kind}, not a ${kind}`, path);
}

/**
 * Walks down through directories as far as they exist, without following links. Returns the last
 * directory reached and the names that are left. The supervisor uses this wherever a user could
 * have created a link to mislead it.
 */
export function descend(from: Entry, names: readonly string[]): [Entry, string[]] {
  let directory = from;
  for (const [index, name] of names.entries()) {
    const next = directory.child(name);
    if (next?.kind !== "directory") return [directory, names.slice(index)];
    directory = next;
  }
  return [directory, []];
}

/** Returns whether `entry` is `directory` itself, or is anywhere beneath it. */
export function isWithin(entry: Entry | undefined, directory: Entry): boolean {
  return entry !== undefined && (entry === directory || isWithin(entry.parent, directory));
}
