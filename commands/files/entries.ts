// The commands that create, copy, move, link and delete entries. An entry is a name in a directory,
// which belongs to a segment, another directory or a link.
//
// Each command works out which pathnames the user means, and calls a gate of `hcs_`, the
// supervisor's file system interface, for each one. The gate checks access. If one pathname is
// refused, the command reports that and goes on with the rest.

import { isRefusal, Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { PAGE_WORDS } from "../../emu/words.js";
import { hcs, type Status } from "../../hierarchy/gates.js";
import { childPath, entryNameOf } from "../../hierarchy/names/pathname.js";
import type { Command, Invocation } from "../command.js";
import { withSegment } from "../segments.js";
import { type Shell, unlessRefused } from "../shell.js";
import { LITERAL_NAME_CONTROL, NAME_COMMANDS, newNameOf } from "./names.js";
import { ANY_KIND, type Kinds, pathsOf, pathsToDelete, splitPath } from "./stars.js";

const create: Command = {
  names: ["create", "cr"],
  summary: "create an empty segment",
  operands: "PATH...",
  details:
    "You get full access (rewa) to the new segment. Its ring brackets are all set to your own " +
    "ring.",
  run: (shell, given) =>
    given.each(given.operands, (path) =>
      shell.call(hcs.create_segment, path, new Float64Array(), 0),
    ),
};

const createDir: Command = {
  names: ["create_dir", "cd", "createdir"],
  summary: "create a directory",
  operands: "PATH...",
  run: (shell, given) =>
    given.each(given.operands, function* (path) {
      // This command's short name is cd, so a Unix user may expect it to change directory.
      if (path === ".." || (yield* kindOf(shell, path)) === "directory") {
        const meant = path === ".." ? "<" : path;
        const reason = `cd creates a directory, and this one exists. To go there, use change_wdir ${meant}`;
        throw new Refusal("name_duplication", reason, yield* shell.absolute(meant));
      }
      yield* shell.call(hcs.create_directory, path);
    }),
};

const FORCE = { "-force -fc": "ask no questions" };

const DELETE_ALL_HELP =
  "If a star name has only stars and dots, as ** does, you are asked before anything is " +
  "deleted.";

/** Does the work for each pathname that the operands name. A star name matches only `kind`. */
const eachToDelete = (
  shell: Shell,
  given: Invocation,
  kind: Status["kind"],
  work: (path: string) => Native<void>,
): Native<void> =>
  given.each(given.operands, function* (path) {
    yield* given.each(yield* pathsToDelete(shell, given, path, kind), work);
  });

const deleteCommand: Command = {
  names: ["delete", "dl", "remove"],
  summary: "delete a segment or a link",
  operands: "PATH...",
  controls: FORCE,
  details:
    "Deleting a link does not delete its target. PATH may end in a star name, a pattern such as " +
    `*.old, which matches only segments. ${DELETE_ALL_HELP}`,
  run: (shell, given) =>
    eachToDelete(shell, given, "segment", function* (path) {
      if ((yield* kindOf(shell, path)) === "directory") {
        throw new Refusal(
          "wrong_kind",
          "This is a directory: use delete_dir",
          yield* shell.absolute(path),
        );
      }
      yield* shell.call(hcs.delete_entry, path, false);
    }),
};

const deleteDir: Command = {
  names: ["delete_dir", "dd", "deletedir", "remove_dir"],
  summary: "delete a directory and all that is in it",
  operands: "PATH...",
  controls: FORCE,
  details:
    "You are asked first, unless the directory is empty. If anything in it cannot be deleted, " +
    "nothing is deleted. PATH may end in a star name, a pattern such as old*, which matches " +
    `only directories. ${DELETE_ALL_HELP}`,
  run: (shell, given) =>
    eachToDelete(shell, given, "directory", function* (path) {
      const kind = (yield* kindOf(shell, path)) ?? "directory";
      if (kind !== "directory") {
        throw new Refusal(
          "wrong_kind",
          `This is a ${kind}: use delete`,
          yield* shell.absolute(path),
        );
      }
      try {
        yield* shell.call(hcs.delete_entry, path, given.has("-force"));
      } catch (error) {
        if (!isRefusal(error, "not_done")) throw error;
        const question = `delete_dir: Do you want to delete ${error.subject} and all that is in it?`;
        if (yield* shell.confirm(question)) yield* shell.call(hcs.delete_entry, path, true);
      }
    }),
};

const unlink: Command = {
  names: ["unlink", "ul"],
  summary: "delete a link, and never anything else",
  operands: "PATH...",
  controls: FORCE,
  details:
    "The link's target is not deleted. PATH may end in a star name, a pattern such as *.old, " +
    `which matches only links. ${DELETE_ALL_HELP}`,
  run: (shell, given) =>
    eachToDelete(shell, given, "link", function* (path) {
      const { kind } = yield* shell.call(hcs.status, path);
      if (kind !== "link")
        throw new Refusal(
          "wrong_kind",
          `This is a ${kind}, not a link`,
          yield* shell.absolute(path),
        );
      yield* shell.call(hcs.delete_entry, path, false);
    }),
};

const DESTINATION_HELP =
  "With no NEW_PATH, the result goes in the working directory, under the same name. If " +
  "NEW_PATH is a directory, the result goes there, under the same name. PATH may end in a " +
  "star name, a pattern such as *.alm. NEW_PATH may end in an equal name such as =.old, where " +
  "= copies that part of the old name.";

/** For each PATH and NEW_PATH, does the work on every matching entry and its destination. */
const eachPair = (
  shell: Shell,
  given: Invocation,
  kinds: Kinds,
  work: (path: string, destination: string) => Native<void>,
): Native<void> =>
  given.each(given.pairs(), function* ([path, newPath]) {
    yield* given.each(yield* pathsOf(shell, path, kinds), function* (match) {
      yield* work(match, yield* destinationOf(shell, given, match, newPath));
    });
  });

const copy: Command = {
  names: ["copy", "cp"],
  summary: "copy a segment",
  operands: "PATH {NEW_PATH...}",
  controls: { "-acl": "copy the access control list too", ...LITERAL_NAME_CONTROL },
  details: `The copy never overwrites an existing entry. ${DESTINATION_HELP}`,
  run: (shell, given) =>
    eachPair(shell, given, ["segment"], (path, destination) =>
      withSegment(shell, path, function* ({ segment, length, records }) {
        const acl = given.has("-acl") ? yield* shell.call(hcs.list_acl, path) : undefined;
        yield* shell.call(
          hcs.create_segment,
          destination,
          { segment, count: records * PAGE_WORDS },
          length,
        );
        if (acl !== undefined) yield* shell.call(hcs.set_acl, destination, acl);
      }),
    ),
};

const move: Command = {
  names: ["move", "mv", "movebranch", "move_dir"],
  summary: "move an entry to another directory",
  operands: "PATH {NEW_PATH...}",
  controls: LITERAL_NAME_CONTROL,
  details:
    "The entry keeps its access control list, its ring brackets and its other names. " +
    `${DESTINATION_HELP}`,
  run: (shell, given) =>
    eachPair(shell, given, ANY_KIND, (path, destination) =>
      shell.call(hcs.move, path, destination),
    ),
};

const link: Command = {
  names: ["link", "lk"],
  summary: "make a link to a pathname",
  operands: "PATH {NEW_PATH...}",
  controls: LITERAL_NAME_CONTROL,
  details:
    "A link is an entry that points to another pathname. PATH is the target, and NEW_PATH is " +
    "the new link. A link gives no extra access: using it is the same as typing the target's " +
    `pathname. ${DESTINATION_HELP}`,
  run: (shell, given) =>
    eachPair(shell, given, ANY_KIND, (path, destination) =>
      shell.call(hcs.create_link, destination, path),
    ),
};

/**
 * Returns the kind of the entry at `path`, or undefined if there is none or the user may not look.
 * The refusal is not reported here, because the next gate that the command calls gives the reason.
 */
function* kindOf(shell: Shell, path: string): Native<Status["kind"] | undefined> {
  return (yield* unlessRefused(shell.call(hcs.status, path)))?.kind;
}

/** Returns the pathname that the entry at `path` is to be copied, moved or linked to. */
function* destinationOf(
  shell: Shell,
  given: Invocation,
  path: string,
  newPath: string | undefined,
): Native<string> {
  const absolute = yield* shell.absolute(path);
  if (newPath === undefined) return entryNameOf(absolute);
  if ((yield* kindOf(shell, newPath)) === "directory")
    return childPath(yield* shell.absolute(newPath), entryNameOf(absolute));
  const [directoryPart, name] = splitPath(newPath);
  return name === "" ? newPath : directoryPart + newNameOf(given, absolute, name);
}

export const ENTRY_COMMANDS = [
  create,
  createDir,
  copy,
  move,
  ...NAME_COMMANDS,
  link,
  unlink,
  deleteCommand,
  deleteDir,
];
