// The search rules: from the name of a command, or the name in a link, to a segment.
//
// The system library comes before the working directory, so that nobody's segment can pose as a
// command. Between the two, a link looks beside the segment that holds it. In an inner ring it looks
// no further, since the outer ring chooses the working directory.

import { printable } from "../emu/phrases.js";
import { isRefusal, Refusal } from "../emu/refusal.js";
import type { ProtectedSegment } from "../rings/address-space.js";
import type { Process } from "../rings/process.js";
import type { Entry } from "./entry.js";
import type { Hierarchy } from "./hierarchy.js";
import {
  absolutePath,
  childPath,
  entryNameFault,
  isPathname,
  parentPath,
  SYSTEM_LIBRARY,
} from "./pathname.js";
import { hasMode } from "./permissions.js";

export function findProcedure(hierarchy: Hierarchy, process: Process, name: string): Entry {
  const { working } = hierarchy.directoriesOf(process);
  const found = search(hierarchy, process, name, working, [SYSTEM_LIBRARY, working]);
  if (found === undefined) throw new Refusal("no_command", "Command not found");
  // An inner ring must hold the number, or an outer one could free it and give it to another segment.
  const { ring } = process.crossing;
  if (ring < process.firstRing) process.space.initiate(found, ring);
  return found;
}

export function findLinked(
  hierarchy: Hierarchy,
  process: Process,
  name: string,
  referrer: ProtectedSegment,
): Entry {
  const beside = parentPath(referrer.pathname());
  const outer =
    process.ring === process.firstRing ? [hierarchy.directoriesOf(process).working] : [];
  const found = search(hierarchy, process, name, beside, [SYSTEM_LIBRARY, beside, ...outer]);
  if (found === undefined)
    throw new Refusal("linkage_error", `The search rules find no segment ${printable(name)}`);
  return found;
}

/** A pathname starts from `base`. A directory that the user cannot search is passed over. */
function search(
  hierarchy: Hierarchy,
  process: Process,
  name: string,
  base: string,
  directories: readonly string[],
): Entry | undefined {
  const segmentAt = (path: string): Entry => hierarchy.walk(process).branch(path, "segment");
  if (isPathname(name)) return segmentAt(absolutePath(name, base));
  if (entryNameFault(name) !== undefined) return undefined;
  const holds = (path: string): boolean => {
    try {
      const directory = hierarchy.walk(process).branch(path, "directory");
      return (
        hasMode(process, directory, "e") &&
        (directory.child(name)?.kind ?? "directory") !== "directory"
      );
    } catch (error) {
      if (isRefusal(error, "no_entry", "no_access", "wrong_kind")) return false;
      throw error;
    }
  };
  const directory = directories.find(holds);
  return directory === undefined ? undefined : segmentAt(childPath(directory, name));
}
