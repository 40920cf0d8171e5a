// Commands that make, copy, move and delete entries.

import { isRefusal, Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { PAGE_WORDS } from "../../emu/words.js";
import { hcs, type Status } from "../../hierarchy/gates.js";
import { childPath, entryNameOf } from "../../hierarchy/names/pathname.js";
import type { Command, Invocation } from "../command.js";
import { withSegment } from "../segments.js";
import { type Shell, unlessRefused } from "../shell.js";
import { LITERAL, NAME_COMMANDS, newNameOf } from "./names.js";
import { ANY_KIND, doomedPaths, type Kinds, pathsOf, splitPath } from "./stars.js";

const create: Command = {
  names: ["create", "cr"],
  summary: "create an empty segment",
  operands: "PATH...",
  details: "You get rewa on it, and its ring brackets are those of your own ring.",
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
      // Its short name, cd, leads Unix users to expect a change of directory.
      if (path === ".." || (yield* kindOf(shell, path)) === "directory") {
        const meant = path === ".." ? "<" : path;
        const reason = `cd creates a directory, and this one exists. To go there, use change_wdir ${meant}`;
        throw new Refusal("name_duplication", reason, yield* shell.absolute(meant));
      }
      yield* shell.call(hcs.create_directory, path);
    }),
};

const FORCE = { "-force -fc": "ask no questions" };

const SWEEPING = "For a star name that is nothing but stars, such as **, it asks first.";

const eachDoomed = (
  shell: Shell,
  given: Invocation,
  kind: Status["kind"],
  work: (path: string) => Native<void>,
): Native<void> =>
  given.each(given.operands, function* (path) {
    yield* given.each(yield* doomedPaths(shell, given, path, kind), work);
  });

const deleteCommand: Command = {
  names: ["delete", "dl", "remove"],
  summary: "delete a segment or a link",
  operands: "PATH...",
  controls: FORCE,
  details: `Deleting a link leaves its target alone. A star name matches only segments. ${SWEEPING}`,
  run: (shell, given) =>
    eachDoomed(shell, given, "segment", function* (path) {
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
    "It asks first, unless the directory is empty. If anything in it cannot be deleted, nothing is. " +
    `A star name matches only directories. ${SWEEPING}`,
  run: (shell, given) =>
    eachDoomed(shell, given, "directory", function* (path) {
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
  details: `Its target is left alone. ${SWEEPING}`,
  run: (shell, given) =>
    eachDoomed(shell, given, "link", function* (path) {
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

const DESTINATION =
  "With no NEW_PATH, or with a directory, it keeps its name, in the working directory or in that " +
  "one. PATH may end in a star name, and NEW_PATH in an equal name.";

/** Does the work for each entry that a PATH means, with the pathname that its NEW_PATH gives it. */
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
  controls: { "-acl": "copy the ACL too", ...LITERAL },
  details: `${DESTINATION} It never overwrites.`,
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
  controls: LITERAL,
  details: `${DESTINATION} Its ACL, ring brackets and other names go with it.`,
  run: (shell, given) =>
    eachPair(shell, given, ANY_KIND, (path, destination) =>
      shell.call(hcs.move, path, destination),
    ),
};

const link: Command = {
  names: ["link", "lk"],
  summary: "make a link to a pathname",
  operands: "PATH {NEW_PATH...}",
  controls: LITERAL,
  details: `${DESTINATION} A link gives no access: using it is using its target's pathname.`,
  run: (shell, given) =>
    eachPair(shell, given, ANY_KIND, (path, destination) =>
      shell.call(hcs.create_link, destination, path),
    ),
};

/** Undefined if the user cannot tell. The gate that he goes on to call then gives the reason. */
function* kindOf(shell: Shell, path: string): Native<Status["kind"] | undefined> {
  return (yield* unlessRefused(shell.call(hcs.status, path)))?.kind;
}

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
  const [lead, name] = splitPath(newPath);
  return name === "" ? newPath : lead + newNameOf(given, absolute, name);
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
