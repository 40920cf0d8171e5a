// Commands that change the names of an entry, which stays in its directory.

import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import { childPath, entryNameOf, parentPath } from "../../hierarchy/names/pathname.js";
import { equalNameOf } from "../../hierarchy/names/star-names.js";
import { badArgument } from "../arguments.js";
import type { Command, Invocation } from "../command.js";
import type { Shell } from "../shell.js";
import { ANY_KIND, endsInStarName, matchesOf, pathsOf } from "./stars.js";

export const LITERAL = { "-name -nm": "take = and % in a new name as they stand" };

/** The new name that `word` means for the entry at an absolute pathname. */
export function newNameOf(given: Invocation, path: string, word: string): string {
  const name = given.has("-name") ? word : equalNameOf(entryNameOf(path), word);
  // To the gate an empty new name would mean that the old one is to be deleted.
  if (name === "") throw badArgument("The new name is empty", path);
  return name;
}

/** An absolute pathname for each name that matches, though several be one entry's. */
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
  controls: LITERAL,
  details:
    "The entry stays in its directory, and keeps its other names. To change directory, use move. " +
    "PATH may end in a star name, and NAME be an equal name: rename *.old =.new",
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
  controls: LITERAL,
  details: "PATH may end in a star name, and each NAME be an equal name.",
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
  summary: "take one of its names from an entry",
  operands: "PATH...",
  details: "The name is the last in PATH, and may be a star name. An entry's only name stays.",
  run: (shell, given) =>
    given.each(given.operands, function* (path) {
      yield* given.each(yield* namesAt(shell, path), (old) =>
        shell.call(hcs.change_name, old, entryNameOf(old), ""),
      );
    }),
};

export const NAME_COMMANDS = [rename, addName, deleteName];
