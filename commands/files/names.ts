// The commands that change, add and delete the names of an entry. An entry may have several names,
// and these commands never move it to another directory.
//
// A new name may be an equal name, which is built from parts of the old name. For example, `=.new`
// turns `notes.old` into `notes.new`.

import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import { childPath, entryNameOf, parentPath } from "../../hierarchy/names/pathname.js";
import { equalNameOf } from "../../hierarchy/names/star-names.js";
import { badArgument } from "../arguments.js";
import type { Command, Invocation } from "../command.js";
import type { Shell } from "../shell.js";
import { ANY_KIND, endsInStarName, matchesOf, pathsOf } from "./stars.js";

export const LITERAL_NAME_CONTROL = {
  "-name -nm": "treat = and % in a new name as ordinary characters",
};

/**
 * Returns the new name for the entry at the absolute pathname `path`. `word` is expanded as an
 * equal name, unless the user gave `-name`.
 */
export function newNameOf(given: Invocation, path: string, word: string): string {
  const name = given.has("-name") ? word : equalNameOf(entryNameOf(path), word);
  // The gate would take an empty new name as a request to delete the old name.
  if (name === "") throw badArgument("The new name is empty", path);
  return name;
}

/** Returns an absolute pathname for each matching name, even if several belong to one entry. */
function* namesAt(shell: Shell, path: string): Native<string[]> {
  if (!endsInStarName(path)) return [yield* shell.absolute(path)];
  return (yield* matchesOf(shell, path, ANY_KIND)).flatMap((match) =>
    match.names.map((name) => childPath(parentPath(match.path), name)),
  );
}

const rename: Command = {
  names: ["rename", "rn"],
  summary: "change an entry's name",
  operands: "PATH NAME {PATH NAME...}",
  controls: LITERAL_NAME_CONTROL,
  details:
    "The entry stays in its directory, and keeps its other names. To put it in another " +
    "directory, use move. PATH may end in a star name, which is a pattern. NAME may be an equal " +
    "name, where = copies that part of the old name: rename *.old =.new",
  run: (shell, given) =>
    given.each(given.pairs(), function* ([path, name = ""]) {
      if (name === "") given.misused("The new name is missing");
      yield* given.each(yield* namesAt(shell, path), function* (old) {
        yield* shell.call(hcs.change_name, old, entryNameOf(old), newNameOf(given, old, name));
      });
    }),
};

const addName: Command = {
  names: ["add_name", "an", "addname"],
  summary: "give an entry more names",
  operands: "PATH NAME...",
  controls: LITERAL_NAME_CONTROL,
  details:
    "PATH may end in a star name, a pattern such as *.alm. Each NAME may be an equal name such " +
    "as =.old, where = copies that part of the existing name.",
  *run(shell, given) {
    yield* given.each(yield* pathsOf(shell, given.operand(0), ANY_KIND), function* (match) {
      const path = yield* shell.absolute(match);
      yield* given.each(given.operands.slice(1), function* (name) {
        yield* shell.call(hcs.change_name, path, "", newNameOf(given, path, name));
      });
    });
  },
};

const deleteName: Command = {
  names: ["delete_name", "dn", "delname", "deletename"],
  summary: "delete one of an entry's names",
  operands: "PATH...",
  details:
    "The last name in PATH is the one that is deleted. It may be a star name, a pattern such as " +
    "*.old. An entry's only name cannot be deleted.",
  run: (shell, given) =>
    given.each(given.operands, function* (path) {
      yield* given.each(yield* namesAt(shell, path), (old) =>
        shell.call(hcs.change_name, old, entryNameOf(old), ""),
      );
    }),
};

export const NAME_COMMANDS = [rename, addName, deleteName];
