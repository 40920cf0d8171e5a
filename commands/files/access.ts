// The commands that show and change who may use a segment or a directory.
//
// An access control list (ACL) gives each user a mode, such as `rw`. The ring brackets then limit
// the rings from which that mode can be used. The commands decide nothing themselves: the gates of
// `hcs_`, the supervisor's file system interface, check every request.

import { columns } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import {
  ACL_LIMIT,
  type Acl,
  accessName,
  isDirectoryMode,
  parseAccessName,
  requireModeSuits,
} from "../../hierarchy/access/acl.js";
import { hcs } from "../../hierarchy/gates.js";
import {
  type Brackets,
  bracketsOf,
  bracketsText,
  modeText,
  OUTERMOST_RING,
  parseMode,
} from "../../rings/brackets.js";
import { systemControl } from "../../sysctl/gates.js";
import { numberIn } from "../arguments.js";
import type { Command, Invocation } from "../command.js";
import { type Shell, unlessRefused } from "../shell.js";
import { endsInStarName, pathsOrWorking } from "./stars.js";

const USER_HELP =
  "A USER is written Person.Project.tag, where * matches anything and a part that you leave " +
  "out counts as *. If you name no USER, your own name is used.";

const PATH_HELP =
  "PATH may be -wd, which means the working directory. It may also end in a star name, a " +
  "pattern such as *.alm, which matches segments and directories but never links.";

const KIND_CONTROLS = {
  "-segment -sm": "a star name matches only segments",
  "-directory -dr": "a star name matches only directories",
};

function* ownAccessName(shell: Shell): Native<string> {
  const { person, project } = yield* shell.call(systemControl.own_status);
  return accessName(person, project);
}

/**
 * Does the work for each entry that the first operand names. As in Multics, `-wd` means the working
 * directory. A star name skips links. Anyone who may add entries to the directory could have put a
 * link there, to trick the user into changing access to its target.
 */
function* eachEntry(
  shell: Shell,
  given: Invocation,
  work: (path: string) => Native<void>,
): Native<void> {
  const [path = "-wd"] = given.operands;
  const both = ["segment", "directory"] as const;
  const named = both.filter((kind) => given.has(`-${kind}`));
  yield* given.each(yield* pathsOrWorking(shell, path, named.length > 0 ? named : both), work);
}

/** Returns the kind and the ring brackets of the entry at `path`, or of a link's target. */
function* kindAndBrackets(
  shell: Shell,
  path: string,
): Native<{ kind: "segment" | "directory"; brackets: Brackets }> {
  const status = yield* unlessRefused(shell.call(hcs.status, path));
  if (status !== undefined && status.kind !== "link")
    return { kind: status.kind, brackets: status.brackets };
  const { isDirectory, brackets } = yield* shell.call(hcs.explain_access, path);
  return { kind: isDirectory ? "directory" : "segment", brackets };
}

/** Returns the ACL entries that agree with `user` in every part that `user` does not leave out. */
function entriesFor(acl: Acl, user: string): Acl {
  const wanted = user.split(".");
  return acl.filter(({ name }) =>
    name.split(".").every((part, index) => part === (wanted[index] || part)),
  );
}

const listAcl: Command = {
  names: ["list_acl", "la", "listacl"],
  summary: "list an entry's access control list",
  operands: "{PATH {USER...}}",
  takesWorkingDirectory: true,
  controls: { "-ring_brackets -rb": "show the ring brackets too", ...KIND_CONTROLS },
  details:
    "An access control list (ACL) says who may use a segment or a directory. The first line " +
    "that matches a user gives their mode, and later lines are ignored. With no PATH, the " +
    "working directory's ACL is listed. Each USER, such as Smith, .Lab or *.Lab, selects the " +
    `lines that have those parts. You may name up to 256. ${PATH_HELP}`,
  *run(shell, given) {
    const [written = "", ...users] = given.operands;
    if (users.length > ACL_LIMIT)
      given.misused(`Name at most ${ACL_LIMIT} users, as many as an ACL holds`);
    users.forEach(parseAccessName);
    yield* eachEntry(shell, given, function* (path) {
      const acl = yield* shell.call(hcs.list_acl, path);
      const picked = new Set(users.length > 0 ? users.flatMap((one) => entriesFor(acl, one)) : acl);
      const rows = acl
        .filter((entry) => picked.has(entry))
        .map(({ name, mode }) => [modeText(mode).padEnd(4), name]);
      if (endsInStarName(written)) yield* shell.print(`${path}:`);
      if (given.has("-ring_brackets"))
        yield* shell.print(
          `Ring brackets: ${bracketsText((yield* kindAndBrackets(shell, path)).brackets)}`,
        );
      yield* shell.print(acl.length > 0 ? columns(rows) : "The ACL is empty.");
      const absent = users.find((user) => entriesFor(acl, user).length === 0);
      if (absent !== undefined)
        throw new Refusal("no_entry", `${absent} is not on the ACL`, yield* shell.absolute(path));
    });
  },
};

const setAcl: Command = {
  names: ["set_acl", "sa", "setacl"],
  summary: "give users access to a segment or a directory",
  operands: "PATH MODES {USER {MODES USER...}}",
  takesWorkingDirectory: true,
  controls: KIND_CONTROLS,
  details:
    "This command changes the entry's access control list (ACL). MODES is null, for no access, " +
    "or letters from rewa. On a segment, r is read, e is execute, w is write and a is extend; " +
    "writing needs r as well. On a directory, r is list, e is search, w is change entries and a " +
    "is add entries. A directory also takes the letters sma of later Multics, where s means re " +
    `and m means w. ${USER_HELP} You need w on the directory that contains the entry. ` +
    `${PATH_HELP}`,
  *run(shell, given) {
    const own = yield* ownAccessName(shell);
    const pairs = given.pairs(1);
    const entries = pairs.map(([modes, name = own]) => ({ name, mode: parseMode(modes) }));
    const forDirectories = pairs.map(([modes]) => modes).find(isDirectoryMode);
    yield* eachEntry(shell, given, function* (path) {
      if (forDirectories !== undefined)
        requireModeSuits(
          (yield* kindAndBrackets(shell, path)).kind,
          forDirectories,
          yield* shell.absolute(path),
        );
      yield* shell.call(hcs.set_acl, path, entries);
    });
  },
};

const deleteAcl: Command = {
  names: ["delete_acl", "da", "delacl", "deleteacl"],
  summary: "take users off an entry's access control list",
  operands: "PATH {USER...}",
  takesWorkingDirectory: true,
  controls: KIND_CONTROLS,
  details:
    `${USER_HELP} Only the line with exactly that name is deleted, even if the name has a *. ` +
    `${PATH_HELP}`,
  *run(shell, given) {
    const names =
      given.operands.length > 1 ? given.operands.slice(1) : [yield* ownAccessName(shell)];
    yield* eachEntry(shell, given, (path) =>
      given.each(names, (name) => shell.call(hcs.delete_acl, path, name)),
    );
  },
};

const setRingBrackets: Command = {
  names: ["set_ring_brackets", "srb"],
  summary: "set an entry's ring brackets",
  operands: "PATH {WRITE {READ {CALL}}}",
  takesWorkingDirectory: true,
  details:
    "WRITE, READ and CALL are ring numbers, and a lower ring has more privilege. Rings up to " +
    "WRITE may write the segment or change the entry. Rings up to READ may read it, and rings " +
    "up to CALL may call its gates. A number that you leave out equals the one before it, and " +
    `WRITE defaults to your own ring. No number may be lower than your own ring. ${PATH_HELP}`,
  *run(shell, given) {
    const words = given.operands
      .slice(1)
      .flatMap((word) => word.split(",").filter((ring) => ring !== ""));
    if (words.length > 3) given.misused("There are three ring brackets");
    const own = yield* shell.call(hcs.get_validation_level);
    const [write = own, read, call] = words.map((word) => numberIn(word, "A ring", OUTERMOST_RING));
    const brackets = bracketsOf(write, read, call);
    yield* eachEntry(shell, given, (path) => shell.call(hcs.set_ring_brackets, path, brackets));
  },
};

export const ACCESS_COMMANDS = [listAcl, setAcl, deleteAcl, setRingBrackets];
